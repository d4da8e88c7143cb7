"""The listing of data mode. It is new: the original ran only its experiment."""

from deckrun.kit.contract import Job
from deckrun.kit.tabulate import TableColumn, print_heading, print_table, starting_at
from deckrun.programs.seasonal.deck import Case
from deckrun.programs.seasonal.experiment_report import MONTH_NAMES
from deckrun.programs.seasonal.methods import Index, Indices

_HEADINGS = {
    "average_percentage": "AVERAGE|PERCENTAGE",
    "ratio_to_moving_average": "RATIO TO|MOVING AVERAGE",
    "ratio_to_trend": "RATIO TO|TREND",
    "link_relative": "LINK|RELATIVE",
}
_CALENDARS = {
    12: ("MONTH", [name[:3] for name in MONTH_NAMES]),
    4: ("QUARTER", ["Q1", "Q2", "Q3", "Q4"]),
    2: ("HALF-YEAR", ["H1", "H2"]),
}
_WIDTH = 17


def print_methods(job: Job, case: Case, indices: Indices) -> None:
    spool, length = job.spool, case.options.season
    unit, names = _CALENDARS.get(length) or ("SEASON", [str(k) for k in range(1, length + 1)])
    found = {_HEADINGS[name]: each for name, each in indices.items() if isinstance(each, Index)}

    kind = (
        f"{unit}LY OBSERVATIONS" if length in _CALENDARS else f"OBSERVATIONS, {length} TO A CYCLE"
    )
    title = f"SEASONAL INDEX OF {len(case.values)} {kind}"
    if case.options.median:
        title += ", BY MEDIANS"
    width = max(len(unit), 8)
    print_heading(spool, title, new_page=True)
    job.mark_if_corrected()
    print_heading(spool, "THE PERCENTAGES THAT EACH METHOD AVERAGES")
    print_table(
        spool,
        TableColumn(unit, [names[place] for _, place in case.dates], None, width),
        TableColumn(
            "YEAR" if length in _CALENDARS else "CYCLE", [year for year, _ in case.dates], None, 6
        ),
        TableColumn("OBSERVED", case.values, 4, _WIDTH),
        *(
            TableColumn(heading, starting_at(each.first, each.percentages), 4, _WIDTH)
            for heading, each in found.items()
        ),
    )
    print_heading(spool, "SEASONAL INDEX", new_page=True)
    print_table(
        spool,
        TableColumn(unit, names, None, width),
        *(TableColumn(heading, each.values, 4, _WIDTH) for heading, each in found.items()),
    )
    for name, outcome in indices.items():
        if not isinstance(outcome, Index):
            job.fail(f"{name.replace('_', ' ')} index", outcome, case.place)

"""The experiment's output, with the headings and columns of Bolarinwa's program."""

from collections.abc import Iterable, Sequence

from deckrun.kit.contract import Job
from deckrun.programs.seasonal.experiment import HALF_YEAR, MONTHS, YEARS, Experiment
from deckrun.programs.seasonal.qbasic import Comma, PrintItem, Tab, number_text, print_statement

MONTH_NAMES = (
    *("JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE", "JULY"),
    *("AUGUST", "SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER"),
)
_SHORT_NAMES = [name[:3].lower() for name in MONTH_NAMES]
_FIRST_HALF, _SECOND_HALF = slice(HALF_YEAR), slice(HALF_YEAR, None)
_PERCENTAGE, _MOVING_AVERAGE = "AVERAGE PERCENTAGE", "RATIO TO MOVING AVERAGE"


class _Screen:
    def __init__(self, job: Job) -> None:
        self._spool = job.spool
        self._control = "1"  # CLS

    def print(self, *items: PrintItem) -> None:
        for line in print_statement(*items):
            self._spool.records((self._control + line).rstrip() + "\n")
            self._control = " "

    def skip(self, lines: int = 1) -> None:
        for _ in range(lines):
            self.print()

    def row(self, columns: Iterable[int], items: Iterable[PrintItem]) -> None:
        pairs = zip(columns, items, strict=False)
        self.print(*(each for column, item in pairs for each in (Tab(column), item)))

    def title(self, column: int, text: str, rule: int = 0) -> None:
        self.print(Tab(column), text)
        self.print(Tab(column), "-" * (rule or len(text)))

    def years(self, label_column: int, first_column: int, rows: Iterable[Sequence[float]]) -> None:
        for year, row in enumerate(rows, 1):
            self.row([label_column, *range(first_column, 80, 10)], [f"YR{year}", *row])

    def index(self, name_column: int, value_column: int, values: Sequence[float]) -> None:
        for pair in zip(_SHORT_NAMES, values, strict=True):
            self.row((name_column, value_column), pair)


def print_experiment(job: Job, run: int, experiment: Experiment) -> None:
    screen = _Screen(job)
    screen.print(Tab(20), Comma(), f"OUTPUT TO PROGRAM{run}")
    screen.print(Tab(20), "-" * 18)
    job.mark_if_corrected()
    screen.skip()
    screen.print(Tab(10), "THE TREND EQUATION EMPLOYED IS :", _equation(experiment))
    screen.skip()
    for section in (_trend, _series, _percentages, _percentage_index, _moving_totals, _verdict):
        section(screen, experiment)


def _equation(experiment: Experiment) -> str:
    def spelled(value: float) -> str:
        text = number_text(abs(value)).strip()
        return "0" + text if text.startswith(".") else text

    intercept, slope = experiment.intercept, experiment.slope
    sign = "-" if intercept < 0 else ""
    operator = "-" if slope < 0 else "+"
    return f"T = {sign}{spelled(intercept)} {operator} {spelled(slope)}*I"


def _by_year(values: Sequence[float], months: slice) -> list[Sequence[float]]:
    return [values[year * MONTHS : (year + 1) * MONTHS][months] for year in range(YEARS)]


def _trend(screen: _Screen, experiment: Experiment) -> None:
    screen.print(Tab(25), Comma(), "TABLE OF TREND VALUES")
    screen.print(Tab(25), Comma(), "-" * 21)
    screen.skip()
    screen.row((10, 20, 30, 41, 51, 61), MONTH_NAMES[_FIRST_HALF])
    screen.years(5, 10, _by_year(experiment.trend, _FIRST_HALF))
    screen.skip(2)
    screen.row(range(10, 70, 10), MONTH_NAMES[_SECOND_HALF])
    screen.years(6, 10, _by_year(experiment.trend, _SECOND_HALF))
    screen.skip(3)
    screen.title(28, "TABLE OF IMPOSED INDEX")
    screen.skip()
    screen.row((25, 41), ("MONTH", "INDEX"))
    screen.index(26, 42, experiment.imposed)
    screen.skip(5)


def _series(screen: _Screen, experiment: Experiment) -> None:
    screen.title(25, "TABLE OF THEORITICAL SERIES I.E TRE*S", rule=38)
    screen.skip()
    screen.row((10, 19, 30, 40, 51, 60, 71), MONTH_NAMES)
    screen.years(5, 9, _by_year(experiment.series, slice(7)))
    screen.skip()
    screen.row((9, 19, 29, 39, 49, 61, 71), (*MONTH_NAMES[7:], "TOTAL", "MEAN"))
    ends = zip(experiment.year_totals, experiment.year_means, strict=True)
    rest = _by_year(experiment.series, slice(7, None))
    screen.years(5, 9, ([*months, *end] for months, end in zip(rest, ends, strict=True)))
    screen.skip(3)


def _percentages(screen: _Screen, experiment: Experiment) -> None:
    screen.title(30, "TABLE OF PERCENTAGES")
    screen.skip()
    columns = (11, *range(15, 75, 10))
    for half, heading_columns, mean_label, gap in (
        (_FIRST_HALF, (16, 26, 38, 47, 58, 68), "MEAN", 2),
        (_SECOND_HALF, (18, 27, 35, 46, 56, 66), "U", 3),
    ):
        screen.row(heading_columns, MONTH_NAMES[half])
        screen.years(11, 15, _by_year(experiment.percentages, half))
        screen.row(columns, ["TOT", *experiment.month_totals[half]])
        screen.row(columns, [mean_label, *experiment.month_means[half]])
        screen.skip(gap)


def _percentage_index(screen: _Screen, experiment: Experiment) -> None:
    screen.title(12, f"TABLE OF COMPUTED INDEX BY THE {_PERCENTAGE} METHOD")
    screen.row((25, 47), ("MONTH", "INDEX"))
    screen.row((25, 47), ("-" * 5, "-" * 6))
    screen.index(25, 45, experiment.percentage_index)
    screen.skip(3)
    error = experiment.percentage_error
    screen.print(Tab(15), f"MEAN SQUARED ERROR FOR THE {_PERCENTAGE} METHOD =", error)
    screen.skip(3)


def _moving_totals(screen: _Screen, experiment: Experiment) -> None:
    screen.title(12, "TABLE OF MOVING TOTALS & 12-MONTH CENTRED MOVING AVERAGE")
    screen.skip()
    headings = ("YEAR & MONTH", "DATA", "12-MONTH MT", "2-MTH MT OF C3", "12-MTH CMA")
    screen.row((7, 23, 32, 49, 66), headings)
    screen.skip()
    sums = (experiment.moving_totals, experiment.paired_totals, experiment.centred_averages)
    for time, value in enumerate(experiment.series):
        year, month = divmod(time, MONTHS)
        if month == 0:
            screen.print(Tab(7), f"YEAR{year + 1}")
        figures = [each[time - HALF_YEAR] for each in sums if 0 <= time - HALF_YEAR < len(each)]
        screen.row((7, 22, 33, 50, 66), [_SHORT_NAMES[month], value, *figures])
    screen.skip(3)


def _verdict(screen: _Screen, experiment: Experiment) -> None:
    screen.title(10, f"TABLE OF COMPUTED INDEX BY THE {_MOVING_AVERAGE} METHOD", rule=60)
    screen.skip(2)
    screen.row((20, 42), ("MONTH", "INDEX"))
    screen.index(20, 40, experiment.moving_average_index)
    screen.skip(3)
    error = experiment.moving_average_error
    screen.print(f"MEAN SQUARED ERROR FOR {_MOVING_AVERAGE} METHOD =", error)
    if experiment.percentage_error > error:
        why, better, worse = "MSE1>MSE2", _MOVING_AVERAGE, f"{_PERCENTAGE} METHOD"
    else:
        why, better, worse = "MSE2>MSE1", f"{_PERCENTAGE} METHOD", f"{_MOVING_AVERAGE} MET"
    screen.print(f"SINCE {why},{better} ESTIMATES THE INDEX BETTER THAN THE {worse}")

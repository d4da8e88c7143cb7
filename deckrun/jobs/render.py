"""Run a deck into an output format."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

from deckrun import extras
from deckrun.atomic import replacing
from deckrun.cards.deck import Deck, open_deck
from deckrun.cards.source import Source
from deckrun.diagnostics import Messages, Stage
from deckrun.jobs.runner import RunSummary, ignore, run_deck
from deckrun.jobs.settings import Settings
from deckrun.kit.contract import Progress
from deckrun.printer.text import TextRenderer
from deckrun.results.drawing import Drawing
from deckrun.results.model import Chart, Result
from deckrun.results.plot_settings import without_user_settings
from deckrun.version import __version__

SUFFIXES = {"text": ".txt", "asa": ".asa", "pdf": ".pdf", "json": ".json", "csv": ".csv"}
PAPERS = ("greenbar", "plain", "a4", "letter")
PLOT_KINDS = ("png", "svg")
MAX_PANELS = 24
NO_RESULTS = "a job's own program gives a listing, and no results that deckrun can name"


class Output(NamedTuple):
    format: str = "text"
    paper: str = "greenbar"
    plot: Path | None = None

    @property
    def is_listing(self) -> bool:
        return self.format not in ("json", "csv")

    def require_extras(self) -> None:
        if self.format == "pdf":
            extras.require("pdf", "--format pdf")
        if self.plot:
            with without_user_settings():
                extras.require("plot", "--plot")


class Rendered(NamedTuple):
    is_empty: bool  # no line of a listing, or no result, whichever the format shows
    charts: Sequence[Chart]
    drawings: Sequence[Drawing]
    has_fortran_job: bool


class _Sink(NamedTuple):
    """An output format, as what it does with records, with results and at the end."""

    emit: Callable[[str], None] = ignore
    add: Callable[[Result], None] | None = None
    finish: Callable[[RunSummary], object] = ignore


def format_of(path: Path) -> str:
    """Return the format that a file name implies."""
    return {suffix: name for name, suffix in SUFFIXES.items()}.get(path.suffix.lower(), "text")


def render(
    source: Source,
    settings: Settings,
    output: Output,
    stream: BinaryIO,
    messages: Messages,
    progress: Progress = ignore,
) -> Rendered:
    charts: list[Chart] = []
    is_empty = True
    if output.plot:
        settings = settings.with_plot()
    with open_deck(source, settings.reading) as deck:
        sink = _sink(output, stream, deck, settings, messages)

        def emit(records: str) -> None:
            nonlocal is_empty
            is_empty &= not output.is_listing
            sink.emit(records)

        def collect(result: Result, own: Sequence[Chart]) -> None:
            nonlocal is_empty
            if sink.add:
                is_empty = False
                sink.add(result)
            if len(charts) <= MAX_PANELS:
                name = f"{result.program.upper()}, job {result.job}, case {result.case}: "
                prefix = name if (result.job, result.case) != (1, 1) else ""
                charts.extend(chart._replace(title=prefix + chart.title) for chart in own)

        wanted = collect if sink.add or output.plot else None
        summary = run_deck(deck, settings, messages, emit=emit, collect=wanted, progress=progress)
        sink.finish(summary)
    if summary.compiled and output.format == "csv":
        messages.warn("csv", f"the CSV has no rows for it: {NO_RESULTS}")
    return Rendered(is_empty, charts, summary.drawings, bool(summary.compiled))


def _sink(
    output: Output, stream: BinaryIO, deck: Deck, settings: Settings, messages: Messages
) -> _Sink:
    def write(text: str) -> None:
        messages.on_stage(Stage.WRITING)
        stream.write(text.encode())

    if output.format == "asa":
        return _Sink(emit=write)
    if output.format == "pdf":
        from deckrun.printer.pdf import PdfRenderer

        pdf = PdfRenderer(stream, output.paper)

        def finish(_: RunSummary) -> None:
            if not (pdf.is_blank and messages.failed):
                pdf.finish()

        return _Sink(emit=pdf.render, finish=finish)
    if output.format == "csv":
        from deckrun.results.csv_output import CsvWriter

        return _Sink(add=CsvWriter(write).add)
    if output.format == "json":
        from deckrun.results.json_output import JsonWriter

        json = JsonWriter(write)
        provenance = {
            "deckrun_version": __version__,
            "deck": deck.name,
            "deck_sha256": deck.sha256(),
            **settings.provenance(),
        }
        return _Sink(
            add=json.add,
            finish=lambda summary: json.finish(
                provenance | summary.provenance(), messages.diagnostics()
            ),
        )
    text = TextRenderer()
    return _Sink(lambda records: write(text.render(records)), None, lambda _: write(text.finish()))


def plot(rendered: Rendered, path: Path, messages: Messages) -> None:
    """Save the plotter's drawings, or else the restored programs' charts."""
    from deckrun.results.drawing_plot import draw_sheets
    from deckrun.results.plot import draw

    charts, drawings, kind = rendered.charts, rendered.drawings, path.suffix[1:].lower()
    if not (charts or drawings):
        messages.warn("plot", f"no case ran, so {path} was not written")
        return
    if drawings and not any(map(any, drawings)):
        messages.warn("blank", f"the plotter's pen never touched the paper, so {path} is blank")
    if charts and drawings:
        messages.warn(
            "charts", f"{path} shows the plotter's drawing, and not the other jobs' charts"
        )
    if len(drawings or charts) > MAX_PANELS:
        what = "drawings" if drawings else "charts"
        messages.warn("plot", f"{path} shows only the first {MAX_PANELS} {what}")
    try:
        with replacing(path) as stream:
            if drawings:
                draw_sheets(drawings[:MAX_PANELS], stream, kind)
            else:
                draw(charts[:MAX_PANELS], stream, kind)
    except OSError as error:
        messages.error(f"cannot write {path}: {error.strerror}")
    except (RuntimeError, ValueError, OverflowError) as error:
        messages.error(f"matplotlib could not draw {path}: {error}")

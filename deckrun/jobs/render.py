"""Run a deck into an output format."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

from deckrun import extras
from deckrun.atomic import replacing
from deckrun.cards.textfile import TextFile, open_text
from deckrun.diagnostics import Messages
from deckrun.jobs.runner import Settings, folder_of, ignore, run_deck
from deckrun.kit.contract import Progress
from deckrun.printer.text import TextRenderer
from deckrun.results.model import Chart, Result
from deckrun.version import __version__

SUFFIXES = {"text": ".txt", "asa": ".asa", "pdf": ".pdf", "json": ".json", "csv": ".csv"}
PAPERS = ("greenbar", "plain", "a4", "letter")
PLOT_KINDS = ("png", "svg")
MAX_PANELS = 24


class Output(NamedTuple):
    format: str = "text"
    paper: str = "greenbar"
    plot: Path | None = None

    def require_extras(self) -> None:
        if self.format == "pdf":
            extras.require("pdf", "--format pdf")
        if self.plot:
            extras.require("plot", "--plot")


class _Sink(NamedTuple):
    """An output format, as what it does with records, with results and at the end."""

    emit: Callable[[str], None] = ignore
    add: Callable[[Result], None] | None = None
    finish: Callable[[], object] = ignore


def format_of(path: Path) -> str:
    """The format that a file name implies."""
    return {suffix: name for name, suffix in SUFFIXES.items()}.get(path.suffix.lower(), "text")


def render(
    path: str | Path,
    settings: Settings,
    output: Output,
    stream: BinaryIO,
    messages: Messages,
    progress: Progress = ignore,
) -> None:
    charts: list[Chart] = []
    with open_text(path, settings.encoding) as deck:
        sink = _sink(output, stream, deck, settings, messages)

        def collect(result: Result, own: Sequence[Chart]) -> None:
            if sink.add:
                sink.add(result)
            if len(charts) <= MAX_PANELS:
                name = f"{result.program.upper()}, job {result.job}, case {result.case}: "
                prefix = name if (result.job, result.case) != (1, 1) else ""
                charts.extend(chart._replace(title=prefix + chart.title) for chart in own)

        run_deck(
            deck,
            settings,
            messages,
            folder=folder_of(path),
            emit=sink.emit,
            collect=collect if sink.add or output.plot else None,
            progress=progress,
        )
        sink.finish()
    if output.plot:
        _plot(charts, output.plot, messages)


def _sink(
    output: Output, stream: BinaryIO, deck: TextFile, settings: Settings, messages: Messages
) -> _Sink:
    def write(text: str) -> None:
        stream.write(text.encode())

    if output.format == "asa":
        return _Sink(emit=write)
    if output.format == "pdf":
        from deckrun.printer.pdf import PdfRenderer

        pdf = PdfRenderer(stream, output.paper)

        def finish() -> None:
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
            "mode": "corrected" if settings.corrected else "faithful",
            "blanks": settings.blanks,
        }
        return _Sink(add=json.add, finish=lambda: json.finish(provenance, messages.diagnostics()))
    text = TextRenderer()
    return _Sink(lambda records: write(text.render(records)), None, lambda: write(text.finish()))


def _plot(charts: list[Chart], path: Path, messages: Messages) -> None:
    if not charts:
        messages.warn("plot", f"no case ran, so {path} was not written")
        return
    if len(charts) > MAX_PANELS:
        messages.warn("plot", f"{path} shows only the first {MAX_PANELS} charts")
    from deckrun.results.plot import draw

    try:
        with replacing(path) as stream:
            draw(charts[:MAX_PANELS], stream, path.suffix[1:].lower())
    except OSError as error:
        messages.error(f"cannot write {path}: {error.strerror}")  # and keep the listing

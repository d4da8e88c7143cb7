"""Open the scans of a source listing."""

from collections.abc import Callable, Sequence

from deckrun import extras
from deckrun.cards.source import Source
from deckrun.diagnostics import Messages, UsageError
from deckrun.scan import kinds

_MAX_BYTES = 512 << 20


def transcribe_source(
    scans: Sequence[Source],
    wanted: range | None,
    name: str,
    messages: Messages,
    progress: Callable[[int, int], None],
) -> list[str]:
    """Return the cards on the pages that are `wanted`, which are counted on through the scans."""
    extras.require("scan", f"reading {scans[0].name}")
    from deckrun.scan.pages import open_scan
    from deckrun.transcription.reading import read_source

    pages, count = [], 0
    for source in scans:
        with source.buffered().open(_MAX_BYTES) as stream:
            if not (kind := kinds.kind_of(stream.read(kinds.HEAD))):
                raise UsageError(f"this is no {kinds.NAMES} file", source.name)
            stream.seek(0)
            with open_scan(stream, kind, source.name) as scan:
                sheets = [k for k in range(len(scan)) if wanted is None or count + k + 1 in wanted]
                count += len(scan)
                for done, sheet in enumerate(sheets):
                    progress(done, len(sheets))
                    pages += scan.glyphs(sheet)
    if wanted and wanted.start > count:
        raise UsageError(f"--pages starts at {wanted.start}, but the last page is {count}")
    return read_source(pages, name, messages)

"""A proof as one self-contained HTML page, to be filed with the printout."""

import json
import re
from base64 import b64encode
from collections.abc import Iterable, Iterator
from html import escape
from importlib.resources import files

from deckrun.diagnostics import printable
from deckrun.proofreading.align.candidates import NOWHERE
from deckrun.proofreading.compare.lines import ComparedLine
from deckrun.proofreading.movement.spread import Spread, figures_of
from deckrun.verification import proof_report as report
from deckrun.verification.proving import ProofRecord

MOST_LINES, MOST_CUT_OUTS = 20_000, 500

_MOST_UNCHECKED_SHOWN = 8  # in a run
_OF_SOURCE = ("machine", "source_sha256", "source_files")
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_ADVICE = (
    "The reader was not sure of this print. If the paper has what was computed, it needs no "
    "erratum: save a draft with <code>deckrun transcribe</code>, correct it, and prove that."
)
_COLUMNS = "<span>Line</span><span>Listing</span><span>Transcript</span>"
_LEGEND = (
    '<span class="matched">matched</span> <span class="erratum">erratum</span> '
    '<span class="unexplained">unexplained</span> <span class="unchecked">not checked</span>'
)

Highlight = tuple[int, int, str]  # where in a line, and the class that marks it


def as_html(record: ProofRecord) -> Iterator[str]:
    proof = record.comparison.proof
    name = _text(record.printout.files[0].name)
    style = files(__package__).joinpath("proof_page.css").read_text(encoding="utf-8")
    yield (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f"<title>{proof.verdict}: {name}</title>\n<style>\n{style}</style>\n</head>\n<body>\n"
        f"<header>\n<h1>Proof of {name}</h1>\n"
        f'<p class="verdict {proof.verdict.lower().split()[0]}">'
        f"<strong>{proof.verdict}</strong> {_text(proof.summary)}</p>\n</header>\n"
    )
    yield '<div class="facts">\n'
    coverage = (
        report.share_checked(proof),
        f"of the listing's {proof.in_listing:,} figures checked",
    )
    counts = [*((f"{n:,}", what) for n, what in report.tallies(record)), coverage]
    if proof.steady_share is not None:
        counts.append((report.share_steady(proof), "of the computed digits stayed still"))
    yield from _table("Counts", counts)
    yield from _table("Provenance", _provenance(record))
    yield "</div>\n"
    yield from _findings(record)
    yield from _side_by_side(record)
    yield "</body>\n</html>\n"


def _text(text: str) -> str:
    return escape(printable(text.expandtabs(1)))


def _table(title: str, rows: Iterable[tuple[str, str]]) -> Iterator[str]:
    yield f'<section class="{title.lower()}">\n<h2>{title}</h2>\n<table>\n'
    yield from (f"<tr><th>{_text(key)}</th><td>{_text(value)}</td></tr>\n" for key, value in rows)
    yield "</table>\n</section>\n"


def _provenance(record: ProofRecord) -> Iterator[tuple[str, str]]:
    facts = report.provenance(record)
    yield "Version", f"deckrun {facts.pop('deckrun_version')}"
    source = "listing" if record.request.is_listing else "deck"
    yield source.capitalize(), f"{facts.pop(source)}, SHA-256 {facts.pop(f'{source}_sha256')}"
    for file in facts.pop("transcripts"):
        yield "Printout", f"{file['name']}, SHA-256 {file['sha256']}"
    name, digest = facts.pop("errata"), facts.pop("errata_sha256")
    if name:
        yield "Errata", f"{name}, SHA-256 {digest}"
    for job in facts.pop("compiled_jobs", ()):
        yield "Source", f"for the machine {job['machine']}, SHA-256 {job['source_sha256']}"
        yield from (
            ("Source file", f"{each['name']}, SHA-256 {each['sha256']}")
            for each in job["source_files"]
        )
        facts = {key: value for key, value in facts.items() if key not in _OF_SOURCE}
    if record.run_summary.compiled and not record.run_summary.programs:
        del facts["mode"], facts["arithmetic"]  # only a restored program has them
    options = (
        f"{key.replace('_', ' ')} {_option(key, value)}"
        for key, value in facts.items()
        if value is not None
    )
    yield "Options", ", ".join(options)
    if record.printout.is_draft:
        yield "Reading", "by machine, so a difference may be the reader's and not the printer's"
    for lines, reason in record.comparison.errata.set_aside:
        yield "Set aside", f"lines {lines[0]}-{lines[-1]}: {reason}"
    for each in record.diagnostics:
        if each.severity != "note":
            yield each.severity.capitalize(), str(each).split("\n")[0]


def _option(key: str, value: object) -> str:
    if isinstance(value, list):
        return (" to " if key in ("pages", "lines") else " and ").join(map(str, value))
    return str(value)


def _findings(record: ProofRecord) -> Iterator[str]:
    comparison = record.comparison
    found = sorted(report.entries(comparison), key=lambda each: each.finding.reason is not None)
    stretches = [
        (
            finding.line,
            *((cell.start, cell.end) if cell else (0, len(comparison.transcript.text(index)))),
        )
        for index, finding, cell, _ in found[:MOST_CUT_OUTS]
    ]
    pictures = record.printout.cut_outs(stretches)
    stale = [each for each in comparison.proof.unexplained if each.kind == "stale"]
    if not (found or stale):
        return
    yield "<section>\n<h2>Discrepancies</h2>\n"
    if pictures and len(found) > MOST_CUT_OUTS:
        yield f"<p>Only the first {MOST_CUT_OUTS} have cut-outs.</p>\n"
    yield '<div class="findings">\n'
    for each in stale:
        yield f'<article class="open"><p>{_text(str(each))}</p></article>\n'
    for number, entry in enumerate(found):
        finding = entry.finding
        where = record.printout.where(finding.line)
        kind = "doubtful" if finding.is_doubtful else "open" if finding.reason is None else "pinned"
        classes = f"{kind} scanned" if number in pictures else kind
        yield f'<article class="{classes}">\n'
        yield f'<h3><a href="#line-{finding.line}">{_text(where[0].upper() + where[1:])}</a></h3>\n'
        if picture := pictures.get(number):
            data = b64encode(picture).decode()
            yield f'<img src="data:image/png;base64,{data}" alt="The scan of {_text(where)}">\n'
        yield f"<p>{_text(entry.message)}</p>\n"
        if finding.is_doubtful:
            yield f"<p>{_ADVICE}</p>\n"
        elif finding.reason is None:
            yield f"<pre>{escape(_ready_erratum(entry))}</pre>\n"
        else:
            yield f"<p>Erratum: {_text(finding.reason)}</p>\n"
        yield "</article>\n"
    yield "</div>\n</section>\n"


def _ready_erratum(entry: report.Entry) -> str:
    _, finding, cell, last = entry
    if not cell:
        lines = f"{finding.line}-{last}" if last > finding.line else finding.line
        return f'[[set_aside]]\nlines = "{lines}"\nreason = ""'
    printed, computed = (
        json.dumps(each, ensure_ascii=False) for each in (finding.printed, finding.computed)
    )
    keys = [f"line = {finding.line}", f"printed = {printed}", f"computed = {computed}"]
    return "\n".join(["[[erratum]]", *keys, 'reason = ""'])


def _side_by_side(record: ProofRecord) -> Iterator[str]:
    comparison = record.comparison
    positions = comparison.alignment.positions.tolist()
    is_short = max(len(positions), len(comparison.listing)) <= MOST_LINES
    legend = _LEGEND + (
        ' <span class="moved">moves with rounding or the clock</span>' if comparison.spread else ""
    )
    yield f'<section>\n<h2>Listing and transcript</h2>\n<p class="legend">{legend}</p>\n'
    if not is_short:
        yield f"<p>Past {MOST_LINES:,} lines, only those with discrepancies are shown.</p>\n"
    yield f'<div class="line head">{_COLUMNS}</div>\n'
    used = set(positions).union(*(each.positions for each in comparison.compared.values()))
    unchecked = [
        at for at in reversed(range(len(comparison.listing))) if is_short and at not in used
    ]

    def left_out(before: int) -> Iterator[str]:
        texts = []
        while unchecked and unchecked[-1] < before:
            texts.append(_text(comparison.listing.text(unchecked.pop()).strip()))
        if len(texts) > _MOST_UNCHECKED_SHOWN:
            texts[1:] = [f"[and {len(texts) - 1:,} more lines that the transcript does not have]"]
        for text in texts:
            yield f'<div class="line"><span></span><code class="unchecked">{text}</code></div>\n'

    shown = range(len(positions)) if is_short else sorted(comparison.findings)
    for index in shown:
        yield from left_out(positions[index])
        yield _pair(record, index)
    yield from left_out(len(comparison.listing))
    yield "</section>\n"


def _pair(record: ProofRecord, index: int) -> str:
    comparison = record.comparison
    line = comparison.transcript.line(index)
    findings = comparison.findings.get(index, [])
    marks = {cell: "erratum" if each.reason else "unexplained" for each, cell in findings if cell}
    computed, printed = "", _marked(line.text, [])
    if comparison.alignment.positions[index] != NOWHERE:
        compared = comparison.compared.get(index) or comparison.comparer.paired(index)
        cells = [
            (cell, marks.get(cell, "matched"))
            for cell in compared.cells
            if cell.status not in ("garbled", "date")
        ]
        by_figure = {cell.figure: mark for cell, mark in cells}
        figures = [
            (figure.start, figure.end, by_figure.get(at, "unchecked"))
            for at, figure in enumerate(compared.listed.figures)
            if not figure.in_word
        ]
        if comparison.spread and len(compared.positions) == 1:
            figures = list(_shaded(figures, compared, comparison.spread))
        computed = _marked(compared.listed.text, figures)
        printed = _marked(line.text, [(cell.start, cell.end, mark) for cell, mark in cells])
    if allowed := comparison.allowances.figures.get(line.number):
        moved = [(each.printed.start, each.printed.end, "moved") for each in allowed]
        printed = _marked(comparison.allowances.original_texts[line.number], moved)
    if any(cell is None for _, cell in findings):
        printed = f'<span class="unexplained">{_marked(line.text, [])}</span>'
    return (
        f'<div class="line" id="line-{line.number}"><span>{line.number}</span>'
        f'<code>{computed}</code><code class="paper">{printed}</code></div>\n'
    )


def _shaded(
    highlights: list[Highlight], compared: ComparedLine, spread: Spread
) -> Iterator[Highlight]:
    """Part each figure that moved, so that its digits that rest on rounding are shaded."""
    position = compared.positions.start
    for (start, end, mark), figure in zip(highlights, figures_of(compared.listed), strict=True):
        if mark == "matched" and spread.allowance(position, figure):
            steady = spread.steady_digits(position, figure)
            digits = re.match(rf"[-0.]*(?:\.?[0-9]){{{steady}}}", figure.text) if steady else None
            middle = start + (digits.end() if digits else 0)
            mantissa_end = start + len(re.split("[ED]", figure.text)[0]) if steady else end
            parts = (
                (start, middle, mark),
                (middle, mantissa_end, "moved"),
                (mantissa_end, end, mark),
            )
            yield from (part for part in parts if part[0] < part[1])
        else:
            yield start, end, mark


def _marked(text: str, spans: list[Highlight]) -> str:
    parts, done = [], 0
    for start, end, mark in sorted(spans):
        if start >= done:
            parts += [
                _text(text[done:start]),
                f'<span class="{mark}">{_text(text[start:end])}</span>',
            ]
            done = end
    return " ".join("".join([*parts, _text(text[done:])]).split())

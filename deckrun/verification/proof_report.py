"""A proof as text and as JSON."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any, NamedTuple

from deckrun.diagnostics import counted
from deckrun.proofreading.align.candidates import NOWHERE
from deckrun.proofreading.compare.figures import PairedCell
from deckrun.proofreading.judge.outcome import Finding, Proof
from deckrun.proofreading.judge.verdict import Comparison
from deckrun.proofreading.movement.spread import FACTOR
from deckrun.verification.proving import ProofRecord
from deckrun.version import __version__

_MOST_PASSED_OVER_SHOWN = 20


def share_checked(proof: Proof) -> str:
    """Return the coverage rounded down, so that 100% means all."""
    return f"{int(proof.coverage * 1000 + 1e-9) / 10:g}%"


def share_steady(proof: Proof) -> str:
    return f"{int((proof.steady_share or 0) * 100 + 1e-9)}%"


def _may_be_rounding(record: ProofRecord) -> bool:
    has_figures = any(each.kind == "figure" for each in record.comparison.proof.unexplained)
    return has_figures and bool(record.run_summary.compiled) and not record.request.within_rounding


class Entry(NamedTuple):
    """A finding as a report gives it. A run of unplaced lines is one entry, under its first."""

    line_index: int
    finding: Finding
    cell: PairedCell | None
    last_line: int

    @property
    def message(self) -> str:
        if self.last_line == self.finding.line:
            return self.finding.message
        return (
            f"{self.finding.message}; nor are the lines after it placed, to line {self.last_line}"
        )


def entries(comparison: Comparison) -> list[Entry]:
    found: list[Entry] = []
    positions, last_index = comparison.alignment.positions, 0
    for index in sorted(comparison.findings):
        for finding, cell in comparison.findings[index]:
            follows_unplaced = found and found[-1].finding.kind == finding.kind == "unplaced"
            if follows_unplaced and (positions[last_index:index] == NOWHERE).all():
                found[-1] = found[-1]._replace(last_line=finding.line)
            else:
                found.append(Entry(index, finding, cell, finding.line))
            last_index = index
    return found


def tallies(record: ProofRecord) -> list[tuple[int, str]]:
    comparison = record.comparison
    proof, slack = comparison.proof, comparison.slack
    within = f", within {counted(slack, 'unit')} of the last place" if slack else ""
    misread = (
        f" ({comparison.by_lookalike} with l, I or O read as a digit)"
        if comparison.by_lookalike
        else ""
    )
    blocking = sum(each.kind == "unplaced" for each in proof.unexplained)
    rows = [
        (proof.matched, f"matched{within}{misread}"),
        (len(proof.explained), "explained by errata"),
        (len(proof.unexplained) - blocking, "unexplained"),
        (
            blocking + len(comparison.passed_over),
            f"transcript lines not placed, of which {blocking} look like results",
        ),
    ]
    if comparison.spread and (runs := comparison.spread.runs):
        allowances = comparison.allowances
        rule = f"{FACTOR} times the most that {runs} runs with disturbed last bits moved them"
        rows.insert(1, (allowances.count(is_clock=False), f"differ within rounding: {rule}"))
        if added := len(allowances.added_lines):
            rows.insert(2, (added, "lines are of a kind that came and went in those runs"))
    if aside := {line for each in comparison.errata.set_aside for line in each.lines}:
        rows.append((len(aside), "lines set aside by the errata"))
    rows += [(count, f"left out: {what}") for what, count in left_out(record).items()]
    if comparison.last_places:
        largest = f"{max(comparison.last_places):.1e}"
        what = f"differ only in their last places; the largest relative difference is {largest}"
        rows.append((len(comparison.last_places), what))
    return rows


def left_out(record: ProofRecord) -> dict[str, int]:
    """Count each kind of thing in the printout that is no result."""
    comparison = record.comparison
    counts = Counter(f"{part} lines" for part in comparison.transcript.system_lines.values())
    counts.update(record.printout.paper.left_out)
    counts["titles' dates and times that differ"] = len(comparison.dated)
    counts["figures that come from the clock"] = comparison.allowances.count(is_clock=True)
    return dict(+counts)


def as_text(record: ProofRecord) -> Iterator[str]:
    proof = record.comparison.proof
    yield _headline(record)
    yield from (f"{count:8} {what}" for count, what in tallies(record))
    yield from _differences(record)
    yield from _passed_over(record)
    if proof.unexplained and record.printout.is_draft:
        yield "the scan was read by machine: see each line on the paper, or in a --report"
    if proof.unexplained and len(record.comparison.last_places) == len(proof.unexplained):
        yield "all differences are in the last places, as other arithmetic would make them"
    if proof.steady_share is not None:
        yield f"{share_steady(proof)} of the computed digits stayed still, and are the evidence"
    elif _may_be_rounding(record):
        yield "--within-rounding tells whether the figures that differ rest on rounding"
    if not proof.ok or record.has_run_failed:
        yield proof.summary
    yield proof.verdict


def _headline(record: ProofRecord) -> str:
    proof, files = record.comparison.proof, record.printout.files
    name = files[0].name
    if len(files) > 1:
        name += f" and {counted(len(files) - 1, 'more file')}"
    findings = (*proof.explained, *proof.unexplained)
    differing = sum(each.kind in ("figure", "unreadable") for each in findings)
    differing += record.comparison.allowances.count(is_clock=False)
    return (
        f"{name}: {counted(proof.matched + differing, 'figure')} compared; the listing has "
        f"{proof.in_listing:,}, of which {share_checked(proof)} were checked"
    )


def _differences(record: ProofRecord) -> Iterator[str]:
    comparison, printout = record.comparison, record.printout
    for entry in entries(comparison):
        if entry.finding.reason is None:
            yield f"{printout.where(entry.finding.line)}: {entry.message}"
            if entry.cell:
                text = comparison.listing.text(comparison.alignment.positions[entry.line_index])
                yield f"    in: {' '.join(text.split())}"
    yield from (str(each) for each in comparison.proof.unexplained if each.kind == "stale")


def _passed_over(record: ProofRecord) -> Iterator[str]:
    comparison, printout = record.comparison, record.printout
    for number in comparison.garbled:
        yield f"{printout.where(number)}: the row's label is garbled, which is no difference"
    lines = map(comparison.transcript.line, comparison.passed_over)
    with_digits = [line for line in lines if line.pieces]
    for line in with_digits[:_MOST_PASSED_OVER_SHOWN]:
        yield f"{printout.where(line.number)}: passed over: {' '.join(line.text.split())[:100]}"
    if len(with_digits) > _MOST_PASSED_OVER_SHOWN:
        yield f"and {len(with_digits) - _MOST_PASSED_OVER_SHOWN:,} more lines passed over"


def provenance(record: ProofRecord) -> dict[str, Any]:
    request, spread = record.request, record.comparison.spread
    source = "listing" if request.is_listing else "deck"
    return {
        "deckrun_version": __version__,
        source: request.deck.name,
        f"{source}_sha256": record.deck_sha256,
        "transcripts": [file._asdict() for file in record.printout.files],
        "errata": request.errata.name if request.errata else None,
        "errata_sha256": record.comparison.errata.sha256,
        **({} if request.is_listing else request.settings.provenance()),
        **record.run_summary.provenance(),
        "slack": request.slack,
        **({"disturbed_runs": spread.runs} if spread and spread.runs else {}),
        "pages": [request.scan_pages[0], request.scan_pages[-1]] if request.scan_pages else None,
        "lines": [request.lines[0], request.lines[-1]] if request.lines else None,
    }


def as_json(record: ProofRecord) -> str:
    aside = [
        {"first": each.lines[0], "last": each.lines[-1], "reason": each.reason}
        for each in record.comparison.errata.set_aside
    ]
    document = {
        "schema": "deckrun-proof",
        "schema_version": 1,
        **asdict(record.comparison.proof),
        "set_aside": aside,
        "left_out": left_out(record),
        "provenance": provenance(record),
    }
    return json.dumps(document, indent=1) + "\n"

"""deckrun proof DECK TRANSCRIPT [--errata FILE] [--slack UNITS]"""

from collections.abc import Iterator

from deckrun.archive.proof import errata
from deckrun.archive.proof.verdict import MAX_TRANSCRIPT_BYTES, Proof, prove
from deckrun.cards.textfile import open_text
from deckrun.cli import arguments
from deckrun.cli.console import DONE, FAULT, report, write_lines
from deckrun.diagnostics import Messages, counted
from deckrun.jobs.runner import open_deck, run_deck

_MOST_UNPLACED_SHOWN = 20


def main(argv: list[str]) -> int:
    parser = arguments.parser_for(
        "proof", "Compare a run, figure by figure, with a scanned or typed copy of a printout."
    )
    add = parser.add_argument
    add("deck", type=arguments.one_source, metavar="DECK")
    add(
        "transcript",
        type=arguments.one_source,
        metavar="TRANSCRIPT",
        help="plain text; its spacing does not matter",
    )
    add(
        "--errata", type=arguments.one_source, metavar="FILE", help="a TOML file of known misprints"
    )
    add(
        "--slack",
        type=arguments.at_least(0),
        default=0,
        metavar="UNITS",
        help="units in a figure's last place to allow (default: 0)",
    )
    arguments.add_deck_options(parser)
    arguments.add_quiet(parser)
    options = parser.parse_args(argv)
    settings = arguments.settings_from(options)
    known = errata.load(options.errata) if options.errata else []

    records: list[str] = []
    messages = Messages(options.deck.name)
    with open_text(options.transcript, max_bytes=MAX_TRANSCRIPT_BYTES) as transcript:
        with open_deck(options.deck, settings) as deck:
            run_deck(deck, settings, messages, emit=records.append)
        report(messages.diagnostics(), options.quiet)
        proof = prove("".join(records), transcript.lines(), known, options.slack)
    write_lines(_report(proof, transcript.name, options.slack))
    return DONE if proof.holds else FAULT


def _report(proof: Proof, name: str, slack: int) -> Iterator[str]:
    within = f", within {counted(slack, 'unit')} of the last place" if slack else ""
    compared = counted(proof.compared, "figure")
    yield f"{name}: {compared} compared; the listing has {proof.in_listing:,}"
    lookalikes = proof.matched_by_lookalike
    misread = f" ({lookalikes} with l, I or O read as a digit)" if lookalikes else ""
    yield f"{proof.matched:8} matched{within}{misread}"
    yield f"{len(proof.explained):8} explained by errata"
    yield f"{len(proof.unexplained):8} unexplained"
    yield f"{len(proof.unplaced):8} transcript lines not placed"
    for each in proof.unexplained:
        yield f"line {each.line}: printed {each.printed}, computed {each.computed or 'nothing'}"
        yield f"    in: {' '.join(each.listing_text.split())}"
    for erratum in proof.stale:
        yield (
            f"line {erratum.line}: the erratum for {erratum.printed} "
            f"(computed {erratum.computed or 'nothing'}) no longer applies"
        )
    with_figures = [line for line in proof.unplaced if line.pieces]
    for line in with_figures[:_MOST_UNPLACED_SHOWN]:
        yield f"line {line.number}: not placed or compared: {' '.join(line.text.split())[:100]}"
    if len(with_figures) > _MOST_UNPLACED_SHOWN:
        yield f"and {len(with_figures) - _MOST_UNPLACED_SHOWN:,} more such lines with figures"
    if not proof.compared:
        yield "FAILED: no figure of the transcript could be aligned with the listing"
    else:
        yield "PASSED" if proof.holds else "FAILED"

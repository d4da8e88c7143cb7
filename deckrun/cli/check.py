"""deckrun check [DECK|DIR [GOLDEN|DIR]] [--update]"""

from collections import Counter
from pathlib import Path

from deckrun.cli import arguments
from deckrun.cli.console import DONE, FAULT, write_lines
from deckrun.verification.check import DECKS, GOLDENS, check, find_pairs, protect_inputs


def main(argv: list[str]) -> int:
    parser = arguments.parser_for(
        "check",
        "Run decks and compare their listings with stored ones, byte for byte.",
        "In folders, NAME.dat goes with NAME.txt (text) or NAME.asa (carriage control).",
    )
    add = parser.add_argument
    add("decks", nargs="?", type=_path, default=DECKS, metavar="DECK|DIR", help="default: decks")
    add(
        "goldens",
        nargs="?",
        type=_path,
        default=GOLDENS,
        metavar="GOLDEN|DIR",
        help="default: golden_outputs",
    )
    add("--update", action="store_true", help="write the goldens that differ or are missing")
    arguments.add_deck_options(parser)
    options = parser.parse_intermixed_args(argv)
    settings = arguments.settings_from(options)
    pairs = find_pairs(options.decks, options.goldens)
    if options.update:
        protect_inputs(pairs, settings)

    tally: Counter[str] = Counter()
    for pair in pairs:
        status, details = check(pair, settings, options.update)
        tally[status] += 1
        write_lines([f"{status:<8}{pair.deck}", *(f"  {line}" for line in details)])
    updated = f", {tally['updated']} updated" if options.update else ""
    write_lines([f"{tally['ok']} ok{updated}, {tally['FAILED']} failed"])
    return FAULT if tally["FAILED"] else DONE


def _path(pattern: str) -> Path:
    return Path(arguments.one_file(pattern))

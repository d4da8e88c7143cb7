"""Arguments that several commands share."""

import argparse
import os
from collections.abc import Callable, Iterable
from pathlib import Path

from deckrun.cards.deck import Reading
from deckrun.cards.source import Source
from deckrun.cards.textfile import check_encoding
from deckrun.compiler.limits import DEFAULT_SECONDS
from deckrun.compiler.machines import NAMES as MACHINES
from deckrun.diagnostics import UsageError
from deckrun.jobs import registry
from deckrun.jobs.settings import ARITHMETICS, Settings
from deckrun.proofreading.read.spans import parse_span


def parser_for(command: str, description: str, epilog: str = "") -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        prog=f"deckrun {command}".strip(),
        description=description,
        epilog=epilog,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # or each new option could break someone's abbreviation
    )


def program_name(text: str) -> str:
    if name := registry.canonical(text):
        return name
    raise argparse.ArgumentTypeError(f"{text!r} is no program; choose from {registry.CHOICES}")


def _program_or_fortran(text: str) -> str:
    return registry.chosen(text) or program_name(text)


def _unit(text: str) -> tuple[int, str | Path]:
    number, _, given = text.partition("=")
    if not (number.isdecimal() and len(number) < 9 and given):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not of the form 3=printer, 1=reader or 8=FILE"
        )
    return int(number), given


def at_least(least: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not text.isdecimal() or len(text) > 18 or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of {least} or more")
        return int(text)

    return whole_number


def add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--encoding", metavar="NAME", help="such as utf-8, cp1252 or cp037 (default: detected)"
    )


def add_pages(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--pages", type=span, metavar="FIRST-LAST", help="of the scans, counted on through them"
    )


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: standard output"
    )


def add_computing_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--corrected", action="store_true", help="mend the original program's faults"
    )
    parser.add_argument(
        "--arithmetic",
        choices=ARITHMETICS,
        default=ARITHMETICS[0],
        help="period models TREND's CDC 6400 and WINTERS' NEAC 2200 (default: binary64)",
    )


def span(text: str) -> range:
    if found := parse_span(text):
        return found
    raise argparse.ArgumentTypeError(f"{text!r} is not a range such as 12-40, counted from 1")


def add_quiet(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--quiet", action="store_true", help="drop notes; warnings and errors still show"
    )


def add_deck_options(parser: argparse.ArgumentParser, computes: bool = True) -> None:
    parser.add_argument(
        "--program",
        type=_program_or_fortran,
        metavar="NAME",
        help=f"for a job with no $RUN card: {registry.CHOICES}, or its own {registry.FORTRAN}",
    )
    if computes:
        add_computing_options(parser)
    parser.add_argument(
        "--blanks",
        choices=("zero", "ignore"),
        default="zero",
        help="how a blank inside or after a number is read (default: zero, as in FORTRAN IV)",
    )
    parser.add_argument(
        "--columns",
        type=int,
        choices=(72, 80),
        default=80,
        help="72 ignores sequence numbers in columns 73 to 80 (default: 80)",
    )
    parser.add_argument(
        "--keypunch",
        choices=("026", "029"),
        help="the code of card images; in text, 026 reads & %% < as + ( )",
    )
    add_encoding(parser)
    if computes:
        _add_fortran_options(parser)


def _add_fortran_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for a job's own FORTRAN IV").add_argument
    add(
        "--fortran",
        action="append",
        default=[],
        metavar="SOURCE",
        help="source kept apart from the deck; repeat it for more files",
    )
    add("--machine", choices=MACHINES, help="default: as the control cards and the source show")
    add(
        "--unit",
        type=_unit,
        action="append",
        default=[],
        metavar="N=reader|printer|FILE",
        help="default: 5 is the reader, 6 the printer, and the rest are scratch tapes",
    )
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_SECONDS,
        metavar="SECONDS",
        help=f"of running, after the source is compiled (default: {DEFAULT_SECONDS:g})",
    )
    add(
        "--ignore-routine",
        action="append",
        default=[],
        metavar="NAME",
        help="make a missing subroutine do nothing; repeat it for more",
    )


def reading_from(options: argparse.Namespace) -> Reading:
    given = vars(options)
    reading = Reading(**{key: given[key] for key in Reading._fields if key in given})
    if reading.encoding:
        check_encoding(reading.encoding)
    return reading


def settings_from(options: argparse.Namespace) -> Settings:
    """Build a command's settings, with the defaults wherever it has no such option."""
    given, reading = vars(options), reading_from(options)
    settings = Settings(
        reading=reading, **{key: given[key] for key in Settings._fields if key in given}
    )
    if "fortran" not in given:
        return settings
    return settings.with_fortran(
        sources(options.fortran),
        options.machine,
        dict(options.unit),
        options.time_limit,
        options.ignore_routine,
    )


def sources(patterns: Iterable[str]) -> list[Source]:
    """Expand `*` and `?`, which Windows' shells leave to the program."""
    return [Source.at(name) for pattern in patterns for name in _matches(pattern)]


def one_file(pattern: str) -> str:
    first, *rest = _matches(pattern)
    if rest:
        raise argparse.ArgumentTypeError(f"{pattern!r} matches {1 + len(rest)} files; name one")
    return first


def one_source(pattern: str) -> Source:
    return Source.at(one_file(pattern))


def _matches(pattern: str) -> list[str]:
    if not set(pattern) & set("*?") or os.path.lexists(pattern):
        return [pattern]
    from glob import glob

    return sorted(glob(pattern.replace("[", "[[]"))) or [pattern]  # noqa: PTH207 (may be absolute)


def require_folder_of(target: Path) -> None:
    """Check early for a file that is written last, so that a slip costs no run."""
    if not target.parent.is_dir():
        raise UsageError(f"cannot write {target}: there is no folder {target.parent}")

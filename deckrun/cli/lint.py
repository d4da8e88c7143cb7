"""deckrun lint SOURCE..."""

from deckrun.cli import arguments
from deckrun.cli.console import report, write_lines
from deckrun.compiler.machines import NAMES as MACHINES
from deckrun.diagnostics import Messages, counted
from deckrun.jobs.linting import lint_files


def main(argv: list[str]) -> int:
    parser = arguments.parser_for(
        "lint",
        "Compile FORTRAN IV without running it, and point at what a misreading leaves behind.",
        "exit status: 0 it compiles, with or without warnings; 1 it does not;\n"
        "2 bad usage or a bad file",
    )
    add = parser.add_argument
    add("sources", nargs="+", metavar="SOURCE", help="files that together hold a job's routines")
    add("--machine", choices=MACHINES, help="default: as the control cards and the source show")
    add("--keypunch", choices=("026", "029"), help="026 reads & %% < as + ( )")
    arguments.add_encoding(parser)
    arguments.add_quiet(parser)
    options = parser.parse_intermixed_args(argv)
    files = arguments.sources(options.sources)
    messages = Messages(files[0].name)
    lint_files(files, arguments.reading_from(options), options.machine, messages)
    found = messages.diagnostics()
    status = report(found, options.quiet)
    errors, warnings = (
        sum(each.count for each in found if each.severity == kind) for kind in ("error", "warning")
    )
    write_lines([f"{counted(errors, 'error')}, {counted(warnings, 'warning')}"])
    return status

"""Compile all of a job's routines into one module."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from deckrun.compiler.codegen.calls import overlay_number
from deckrun.compiler.codegen.escapes import mark_escaping_variables
from deckrun.compiler.codegen.expressions import TooLargeError
from deckrun.compiler.codegen.frame import AREAS, LAST_ADDRESS, STORAGE, Frame, JobContext
from deckrun.compiler.codegen.intrinsics import ONLY_IN_FORTRAN_77
from deckrun.compiler.codegen.linker import ROOT, Linker, Procedure
from deckrun.compiler.codegen.routine import RoutineCompiler
from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import MAIN, ROUTINES, Builder, Module
from deckrun.compiler.limits import INSTRUCTIONS
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.protocol import Code, Executable, Halt, Overlay, Site, Sites
from deckrun.compiler.storage.data import Initialiser
from deckrun.compiler.storage.layout import Storage
from deckrun.compiler.storage.long_constants import warn_of_long_constants
from deckrun.compiler.storage.scope import Scope
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Line
from deckrun.compiler.types import DOUBLE_COMPLEX
from deckrun.compiler.usage import Usage


class Analysis(NamedTuple):
    """The job, linked, laid out and compiled, with any errors."""

    scopes: Sequence[Scope]  # of its own routines
    linker: Linker
    job: JobContext
    module: Module
    tests_for_end: bool


def analyse(
    routines: Sequence[tree.Routine],
    machine: Machine,
    diagnostics: Diagnostics,
    ignored: Collection[str],
    is_disturbed: bool,
) -> Analysis | None:
    """Compile the routines that are whole. Return None if there is none."""
    scopes = [Scope(each, machine, diagnostics) for each in routines if each.is_complete]
    if not scopes:
        return None
    storage = Storage(machine, diagnostics)
    linker = Linker(scopes, storage, diagnostics, ignored)
    linker.missing |= {each.header.name for each in routines if not each.is_complete}
    _lay_out([routine.scope for routine in linker.routines], storage, diagnostics)

    mark_escaping_variables(linker)
    _report_ignored(linker, diagnostics)
    if Extension.LATER_LONG_CONSTANTS in machine.extensions:
        warn_of_long_constants(scopes, machine, diagnostics)

    module, usage = Module(is_disturbed), Usage(storage)
    sites = [Site(scopes[0].name, scopes[0].routine.line.cards[0])]
    is_fortran_77 = _is_fortran_77(scopes, linker, diagnostics)
    job = JobContext(storage, sites, diagnostics, usage, is_fortran_77, {})
    tests_for_end = _compile_routines(module, linker, job, linker.routines)
    return Analysis(scopes, linker, job, module, tests_for_end)


def executable_of(analysis: Analysis) -> Executable | None:
    """Finish the job's code. Return None after an error, or if there is no main program."""
    scopes, linker, job, module, tests_for_end = analysis
    storage, main = job.storage, linker.programs.get(ROOT)
    if job.diagnostics.failed or not main:
        return None
    job.usage.warn_of_unset(scopes, job.diagnostics)
    _define_entry_point(module, main)
    overlays = [each for each in linker.programs if each != ROOT]
    return Executable(
        code=_finish(module, linker, storage),
        optimised=partial(_optimised, linker, job, module.is_disturbed),
        storage_size=storage.size,
        areas=storage.areas,
        initial=storage.initial,
        overlays={overlay_number(each): _overlay(storage, each) for each in overlays},
        sites=Sites(job.sites),
        files=_files_of_units(main.header.files),
        tests_for_end=tests_for_end,
        routine_sizes=[len(routine.scope.body) for routine in linker.routines],
    )


def _optimised(
    linker: Linker, job: JobContext, is_disturbed: bool, numbers: Collection[int]
) -> Code | None:
    """Make routines again, for the optimiser. That code is larger, and may pass the limit."""
    module, job = Module(is_disturbed, hot=numbers), job._replace(diagnostics=Diagnostics())
    _compile_routines(module, linker, job, [linker.routines[number] for number in numbers])
    return None if job.diagnostics.failed else _finish(module, linker, job.storage)


def _finish(module: Module, linker: Linker, storage: Storage) -> Code:
    linker.define_dispatchers(module)
    table = ",".join(f'ptr @"{routine.function_name}"' for routine in linker.routines)
    module.share(ROUTINES, f"[{len(linker.routines)} x ptr]", f"[{table}]")
    _define_storage(module, storage)
    return module.code()


def _lay_out(scopes: Sequence[Scope], storage: Storage, diagnostics: Diagnostics) -> None:
    storage.place_all(scopes)
    initialiser = Initialiser(storage, diagnostics)
    for scope in scopes:
        initialiser.initialise(scope)


def _report_ignored(linker: Linker, diagnostics: Diagnostics) -> None:
    for name in linker.ignored:
        if linker.is_in_job(name):
            diagnostics.warn(f"the job has its own {name}, so that is not ignored", None)
        else:
            diagnostics.note(f"any CALL of {name} does nothing, as --ignore-routine asks", None)


def _is_fortran_77(scopes: Sequence[Scope], linker: Linker, diagnostics: Diagnostics) -> bool:
    """Tell whether the source shows that it was last run under FORTRAN 77, and note that."""
    for scope in scopes:
        for feature, line in _later_touches(scope, linker):
            message = (
                f"{feature} is FORTRAN 77, so this source is taken to have last run under that: "
                "a DO loop that starts past its limit runs no times"
            )
            diagnostics.note(message, line.place())
            return True
    return False


def _later_touches(scope: Scope, linker: Linker) -> Iterator[tuple[str, Line]]:
    for line, _, node in scope.routine.statements:
        if line.later_touch:
            yield line.later_touch, line
        for name in ONLY_IN_FORTRAN_77:
            is_mentioned = f"{name}(" in line.text and not scope.is_array(name)
            if is_mentioned and linker.is_intrinsic(name, scope) and _names(node, name):
                yield name, line


def _names(node: tree.Node, name: str) -> bool:
    return any(isinstance(each, tree.Name) and each.name == name for each in tree.walk([node]))


def _define_entry_point(module: Module, main: Procedure) -> None:
    builder = Builder(module)
    main.call(builder, [])
    builder.halt(Halt.FINISHED)
    builder.define(MAIN, None)


def _compile_routines(
    module: Module, linker: Linker, job: JobContext, routines: Sequence[Procedure]
) -> bool:
    """Compile each routine, and tell whether any tests for the end of a file."""
    unsure, tests_for_end = linker.may_lack_arguments, False
    for routine in routines:
        builder = Builder(module, *["i64"] * (routine.width + 2))
        frame = Frame(builder, routine.scope, job)
        frame.may_lack_arguments, frame.is_library = routine.scope in unsure, routine.is_library
        compiler = RoutineCompiler(frame, linker, routine)
        try:
            compiler.compile()
        except TooLargeError:
            message = f"the job grows past the limit of {INSTRUCTIONS:,} instructions here"
            job.diagnostics.error(message, frame.line.place())
            break
        tests_for_end |= compiler.expressions.tests_for_end
    return tests_for_end


def _define_storage(module: Module, storage: Storage) -> None:
    last = storage.size - storage.machine.size_of(DOUBLE_COMPLEX)
    rows = ",".join(f"i64 {start},i64 {size}" for _, start, size in storage.areas)
    module.share(STORAGE, f"[{storage.size} x i8]")
    module.definitions |= {
        AREAS: f'@"{AREAS}" = internal constant [{2 * len(storage.areas)} x i64] [{rows}]',
        LAST_ADDRESS: f'@"{LAST_ADDRESS}" = internal constant i64 {last}',
    }


def _overlay(storage: Storage, overlay: tree.OverlayCard) -> Overlay:
    areas = storage.overlay_areas[overlay]

    def is_inside(address: int) -> bool:
        index = bisect_right(areas, address, key=lambda area: area.start) - 1
        return index >= 0 and address < areas[index].start + areas[index].size

    return Overlay(areas, [each for each in storage.initial if is_inside(each[0])])


def _files_of_units(files: Mapping[str, str]) -> dict[int, str]:
    def final(name: str) -> str:
        for _ in files:
            name = files.get(name, name)
        return name

    tapes = filter(None, (re.fullmatch("TAPE([0-9]{1,3})", name) for name in files))
    return {int(tape[1]): final(tape[0]) for tape in tapes}

"""All of a job's routines, as one module."""

import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence

from deckrun.compiler.codegen.calls import overlay_number
from deckrun.compiler.codegen.expressions import TooLargeError
from deckrun.compiler.codegen.frame import AREAS, LAST_ADDRESS, STORAGE, Frame
from deckrun.compiler.codegen.linker import ROOT, Linker
from deckrun.compiler.codegen.routine import RoutineCompiler
from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.ir import MAIN, Builder, Module
from deckrun.compiler.limits import INSTRUCTIONS
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.protocol import Executable, Halt, Overlay, Site
from deckrun.compiler.storage.data import Initialiser
from deckrun.compiler.storage.layout import Storage
from deckrun.compiler.storage.scope import Scope
from deckrun.compiler.syntax import tree
from deckrun.compiler.types import DOUBLE_COMPLEX


def generate(
    routines: Sequence[tree.Routine], machine: Machine, diagnostics: Diagnostics, optimise: bool
) -> Executable | None:
    """None if there is an error, or no main program."""
    scopes = [Scope(each, diagnostics) for each in routines if each.is_complete]
    if not scopes:
        return None
    storage = Storage(machine, diagnostics)
    storage.place_all(scopes)
    initialiser = Initialiser(storage, diagnostics)
    for scope in scopes:
        initialiser.initialise(scope)
    linker, module = Linker(scopes, storage, diagnostics), Module(optimise)
    linker.missing |= {each.header.name for each in routines if not each.is_complete}
    first = scopes[0].routine.line
    sites = [Site(scopes[0].name, first.cards[0])]
    tests_for_end = _write_routines(module, linker, storage, sites, diagnostics)
    main = linker.programs.get(ROOT)
    if diagnostics.failed or not main:
        return None
    linker.define_dispatchers(module)
    builder = Builder(module)
    main.call(builder, [])
    builder.halt(Halt.FINISHED)
    builder.define(MAIN, None)
    _define_storage(module, storage)
    return Executable(
        module.text(),
        module.imports(),
        storage.size,
        storage.initial,
        {overlay_number(each): _overlay(storage, each) for each in linker.programs if each != ROOT},
        sites,
        _files_of_units(main.header.files),
        tests_for_end,
        sum(len(scope.body) for scope in scopes),
        optimise,
    )


def _write_routines(
    module: Module, linker: Linker, storage: Storage, sites: list[Site], diagnostics: Diagnostics
) -> bool:
    """Says whether any tests for the end of a file."""
    doubtful, tests_for_end = linker.may_lack_arguments(), False
    for routine in linker.routines:  # which grows, as deckrun's own are called for
        builder = Builder(module, *["i64"] * (routine.width + 2))
        frame = Frame(builder, routine.scope, storage, sites, diagnostics)
        frame.may_lack_arguments, frame.is_library = routine.scope in doubtful, routine.is_library
        writer = RoutineCompiler(frame, linker, routine)
        try:
            writer.write()
        except TooLargeError:
            message = f"the job grows past the limit of {INSTRUCTIONS:,} instructions here"
            diagnostics.error(message, frame.line.place())
            break
        tests_for_end |= writer.expressions.tests_for_end
    return tests_for_end


def _define_storage(module: Module, storage: Storage) -> None:
    last = storage.size - storage.machine.size_of(DOUBLE_COMPLEX)
    rows = ",".join(f"i64 {start},i64 {size}" for _, start, size in storage.areas)
    module.definitions |= {
        STORAGE: f'@"{STORAGE}" = global [{storage.size} x i8] zeroinitializer, align 16',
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

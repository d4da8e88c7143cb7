"""The symbol table of one routine, built from its declarations."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, TypeGuard

from deckrun.compiler.diagnostics import Diagnostics
from deckrun.compiler.dialect import Extension
from deckrun.compiler.limits import DIMENSIONS
from deckrun.compiler.machines.machine import Machine
from deckrun.compiler.protocol import Area
from deckrun.compiler.storage.folding import Folder
from deckrun.compiler.syntax import tree
from deckrun.compiler.syntax.lines import Line
from deckrun.compiler.types import INTEGER, REAL, Type
from deckrun.fortran_io.control import Format


class Symbol:
    def __init__(self, name: tree.Name, line: Line, type: Type) -> None:
        self.name, self.span, self.line = name.name, name.span, line  # where it was first seen
        self.type = type
        self.is_typed = self.is_dummy = self.is_external = False
        self.is_shared = False  # whether more than its own name can reach it, as in COMMON
        self.is_initialised = False  # by DATA
        self.dimensions: Sequence[tree.Expression] = ()
        self.shape: tuple[int, ...] = ()  # the values of the dimensions, if all are constant
        self.area: Area | None = None
        self.address = 0

    @property
    def is_adjustable(self) -> bool:
        """Tell whether it is an array whose dimensions are known only at run time."""
        return bool(self.dimensions) and not self.shape

    @property
    def has_assumed_size(self) -> bool:
        return any(isinstance(each, tree.AssumedSize) for each in self.dimensions)

    @property
    def count(self) -> int:
        return math.prod(self.shape)


class StatementFunction(NamedTuple):
    line: Line
    dummies: Sequence[tree.Name]
    body: tree.Expression


class Scope:
    def __init__(self, routine: tree.Routine, machine: Machine, diagnostics: Diagnostics) -> None:
        self.routine, self.name = routine, routine.header.name
        self.symbols: dict[str, Symbol] = {}
        self.entries = [routine.header]
        self.blocks: dict[str, list[Symbol]] = {}
        self.equivalences: list[tuple[Line, Sequence[tree.Name]]] = []
        self.data: list[tuple[Line, tree.Data]] = []
        self.namelists: dict[str, list[Symbol]] = {}
        self.formats: dict[int, Format] = {}
        self.statement_functions: dict[str, StatementFunction] = {}
        self.body: list[tree.Statement] = []  # what runs, and each ENTRY
        self.escaping: set[str] = set()  # the names whose address a routine keeps after a call
        self.parameters: dict[str, tree.Constant] = {}
        self.folder = Folder(machine, self.parameters)
        self._machine, self._diagnostics = machine, diagnostics
        self._implicit = dict.fromkeys("IJKLMN", INTEGER)
        self._declare_all()

    @property
    def is_function(self) -> bool:
        return self.routine.header.kind == "FUNCTION"

    @cached_property
    def nodes(self) -> list[object]:
        """Give every node of the executable statements and the statement functions."""
        functions = [body for _, _, body in self.statement_functions.values()]
        return list(tree.walk([*functions, *(each.node for each in self.body)]))

    def symbol(self, name: tree.Name, line: Line) -> Symbol:
        """Look up a name, declaring it implicitly as a variable if it is new."""
        if name.name not in self.symbols:
            self.symbols[name.name] = Symbol(name, line, self.type_of(name.name))
        return self.symbols[name.name]

    def variable(self, name: tree.Name, line: Line) -> Symbol:
        """Look up a name that must have storage."""
        if name.name in self.parameters:
            raise line.error(f"{name.name} is a PARAMETER, and no variable", name.span)
        return self.symbol(name, line)

    def type_of(self, name: str) -> Type:
        known = self.symbols.get(name)
        return known.type if known else self._implicit.get(name[0], REAL)

    def is_array(self, name: str) -> bool:
        return name in self.symbols and bool(self.symbols[name].dimensions)

    def is_dummy(self, name: str) -> bool:
        return name in self.symbols and self.symbols[name].is_dummy

    def dummies_of(self, entry: tree.Header) -> Sequence[tree.Name]:
        return self.entries[0].dummies or () if entry.dummies is None else entry.dummies

    def _declare_all(self) -> None:
        statements = self.routine.statements
        for _, _, node in statements:
            if isinstance(node, tree.Implicit):
                self._implicit |= node.types
        with self._diagnostics.error_recovery():
            self._enter(self.routine.header, self.routine.line)
        labels: set[int] = set()
        for line, label, node in statements:
            with self._diagnostics.error_recovery():
                if label in labels:
                    message = f"another statement has the label {label} already"
                    self._diagnostics.error(message, line.cards[0].place(1, 5))
                labels |= {label} - {0}
                self._declare(line, label, node)
        for each in statements:
            if not (isinstance(each.node, tree.DECLARING) or self._defines_function(each)):
                self.body.append(each)
        self._share_associated_variables()
        for symbol in self.symbols.values():
            with self._diagnostics.error_recovery():
                self._fold_dimensions(symbol)

    def _declare(self, line: Line, label: int, node: tree.Node) -> None:
        match node:
            case tree.Header():
                self.entries.append(node)
                self._enter(node, line)
                if self.routine.header.kind not in ("FUNCTION", "SUBROUTINE"):
                    raise line.error("only a SUBROUTINE or a FUNCTION may have an ENTRY")
            case tree.Declaration():
                self.data.append((line, node.data))
                for name, type, block in node.names:
                    with self._diagnostics.error_recovery():
                        self._declare_name(line, name, type, block)
            case tree.Equivalence():
                self.equivalences += [(line, group) for group in node.groups]
            case tree.External():
                for name in node.names:
                    self.symbol(name, line).is_external = True
            case tree.Data():
                self.data.append((line, node))
            case tree.Namelist():
                for group, names in node.groups:
                    members = self.namelists.setdefault(group, [])
                    members += [self.variable(name, line) for name in names]
            case tree.Parameter():
                for name, value in node.definitions:
                    self._define_parameter(line, name, value)
            case tree.FormatStatement():
                self.formats[label] = node.format

    def _define_parameter(self, line: Line, name: tree.Name, value: tree.Expression) -> None:
        symbol = self.symbol(name, line)
        if name.name in self.parameters or symbol.is_dummy or symbol.is_shared or symbol.dimensions:
            raise line.error(f"{name.name} is declared already, so it is no PARAMETER", name.span)
        rule = f"a PARAMETER must be made of constants, and have a value that fits {symbol.type}"
        self.parameters[name.name] = self.folder.require(value, line, rule, symbol.type)

    def _enter(self, header: tree.Header, line: Line) -> None:
        for name in header.dummies or ():
            symbol = self.symbol(name, line)
            symbol.is_dummy = True
        if self.is_function:
            result = self.symbol(tree.Name(header.name, header.span), line)
            if header.type:
                result.type, result.is_typed = header.type, True

    def _declare_name(
        self, line: Line, name: tree.Name, type: Type | None, block: str | None
    ) -> None:
        symbol = self.symbol(name, line)
        if name.name in self.parameters:
            raise line.error(f"{name.name} is a PARAMETER already", name.span)
        if type:
            if symbol.is_typed and symbol.type is not type:
                raise line.error(f"{name.name} is {symbol.type} already", name.span)
            symbol.type, symbol.is_typed = type, True
        if name.arguments is not None:
            self._declare_dimensions(line, symbol, name, name.arguments)
        if block is not None:
            if symbol.is_shared or symbol.is_dummy:
                what = "an argument" if symbol.is_dummy else "in COMMON already"
                raise line.error(f"{name.name} is {what}, so it cannot be put in COMMON", name.span)
            symbol.is_shared = True
            self.blocks.setdefault(block, []).append(symbol)

    def _declare_dimensions(
        self, line: Line, symbol: Symbol, name: tree.Name, dimensions: Sequence[tree.Expression]
    ) -> None:
        if not 0 < len(dimensions) <= DIMENSIONS:
            raise line.error(f"an array has from 1 to {DIMENSIONS} dimensions", name.span)
        if not symbol.dimensions:
            symbol.dimensions, symbol.line, symbol.span = dimensions, line, name.span
        elif Extension.REPEATED_DIMENSIONS not in self._machine.extensions:
            raise line.error(f"{name.name} has its dimensions already", name.span)
        elif list(map(tree.spelling, dimensions)) != list(map(tree.spelling, symbol.dimensions)):
            message = f"{name.name} has other dimensions already, and those are kept"
            self._diagnostics.warn(message, line.place(name.span))

    def _defines_function(self, statement: tree.Statement) -> bool:
        """Record F(X)=... as a statement function, if F is no array and nothing runs before it."""
        line, _, node = statement
        if not isinstance(node, tree.Assignment) or len(node.targets) > 1:
            return False
        (target,) = node.targets
        symbol = self.symbols.get(target.name)
        if target.arguments is None or (symbol and (symbol.dimensions or symbol.is_dummy)):
            return False
        dummies = [each for each in target.arguments if _is_bare_name(each)]
        follows_executable = any(not isinstance(each.node, tree.DefineFile) for each in self.body)
        if follows_executable or len(dummies) < len(target.arguments):
            return False
        self.statement_functions[target.name] = StatementFunction(line, dummies, node.value)
        return True

    def _share_associated_variables(self) -> None:
        """Keep DEFINE FILE's variables in storage, since any routine's READ may change them."""
        for line, _, node in self.body:
            if isinstance(node, tree.DefineFile):
                for file in node.files:
                    variable = self.symbol(file.pointer, line)
                    variable.is_shared = variable.is_initialised = True

    def _fold_dimensions(self, symbol: Symbol) -> None:
        extents = []
        for dimension in symbol.dimensions:
            extent = self.folder.integer(dimension)
            is_adjustable = extent is None and not isinstance(dimension, tree.Constant)
            if isinstance(dimension, tree.AssumedSize) and dimension is not symbol.dimensions[-1]:
                raise symbol.line.error("only an array's last dimension may be *", dimension.span)
            if extent is not None and extent > 0:
                extents.append(extent)
            elif not (symbol.is_dummy and is_adjustable):
                symbol.shape = (1,) * len(symbol.dimensions)
                message = (
                    f"a dimension of {symbol.name} must be a whole number above 0, unless the "
                    "array is an argument"
                )
                raise symbol.line.error(message, dimension.span)
        if len(extents) == len(symbol.dimensions):
            symbol.shape = tuple(extents)


def _is_bare_name(node: tree.Expression) -> TypeGuard[tree.Name]:
    return isinstance(node, tree.Name) and node.arguments is None

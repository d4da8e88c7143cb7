"""Build LLVM's intermediate representation (IR), as text.

A `Value` stands for a register, and its Python operators write the instruction that they name,
so that code which generates arithmetic reads like the arithmetic. Integers have no sign of their
own: `>>` and `unsigned_less` take them as unsigned, and `<`, `>` and `arithmetic_shift` as signed.

Text is several times quicker to make than the objects of `llvmlite.ir`, and needs no import, so
source can be checked where llvmlite is not installed.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, ClassVar

from deckrun.compiler.protocol import (
    MASKABLE,
    QUEUE_WORDS,
    Code,
    Control,
    Fault,
    Halt,
    Mask,
    Notice,
    Request,
)

MAIN, SERVICE, C_PREFIX = "main.program", "runtime.service", "c."
ROUTINES, HOT_PREFIX = "routines", "hot."  # the table that calls go through, and what replaces them
COLD = "noinline cold"  # the attributes of a helper that is off the usual path
INLINE_IF_HOT = "noinline hot"  # of one so long that a copy everywhere would be slow to compile
_MOST_INLINED = 40  # each costs LLVM about 10 ms
EXCHANGE_BYTES = 64  # for the arguments of a call into Python: eight words, or two long reals


def _binary(instruction: str, is_test: bool = False, swapped: bool = False) -> Any:
    def write(self: "Value", other: "Value | int") -> "Value":
        left, right = self.text, other if isinstance(other, int) else other.text
        if swapped:
            return self.builder.emit(self.type, f"{instruction} {self.type} {right}, {left}")
        kind = "i1" if is_test else self.type
        return self.builder.emit(kind, f"{instruction} {self.type} {left}, {right}")

    return write


_Operator = Callable[["Value", "Value | int"], "Value"]


class Value:
    __slots__ = ("builder", "text", "type")

    def __init__(self, builder: "Builder", type: str, text: str) -> None:
        self.builder, self.type, self.text = builder, type, text

    def __str__(self) -> str:
        return f"{self.type} {self.text}"

    __add__: ClassVar[_Operator] = _binary("add")
    __sub__: ClassVar[_Operator] = _binary("sub")
    __rsub__: ClassVar[_Operator] = _binary("sub", swapped=True)
    __mul__: ClassVar[_Operator] = _binary("mul")
    __and__: ClassVar[_Operator] = _binary("and")
    __or__: ClassVar[_Operator] = _binary("or")
    __xor__: ClassVar[_Operator] = _binary("xor")
    __lshift__: ClassVar[_Operator] = _binary("shl")
    __rshift__: ClassVar[_Operator] = _binary("lshr")
    arithmetic_shift: ClassVar[_Operator] = _binary("ashr")
    __lt__: ClassVar[_Operator] = _binary("icmp slt", is_test=True)
    __gt__: ClassVar[_Operator] = _binary("icmp sgt", is_test=True)
    unsigned_less: ClassVar[_Operator] = _binary("icmp ult", is_test=True)
    equals: ClassVar[_Operator] = _binary("icmp eq", is_test=True)
    not_equals: ClassVar[_Operator] = _binary("icmp ne", is_test=True)

    def __neg__(self) -> "Value":
        return 0 - self

    def __invert__(self) -> "Value":
        return self ^ -1

    @property
    def is_constant(self) -> bool:
        return "%" not in self.text

    @property
    def bits(self) -> int:
        return int(self.type[1:])

    def apply(self, instruction: str, other: "Value") -> "Value":
        """Emit any instruction of two operands, such as `fadd` or `icmp sle`."""
        kind = "i1" if instruction[1:4] == "cmp" else self.type
        return self.builder.emit(kind, f"{instruction} {self}, {other.text}")

    def cast(self, instruction: str, type: str) -> "Value":
        return self.builder.emit(type, f"{instruction} {self} to {type}")

    def resized(self, bits: int, signed: bool = False) -> "Value":
        if bits == self.bits:
            return self
        return self.cast("trunc" if bits < self.bits else "sext" if signed else "zext", f"i{bits}")

    def select(self, if_true: "Value", if_false: "Value | int") -> "Value":
        other = self.builder.constant(if_false, if_true.type) if type(if_false) is int else if_false
        return self.builder.emit(if_true.type, f"select {self}, {if_true}, {other}")

    def at_most(self, limit: int) -> "Value":
        return (self < limit).select(self, limit)

    def at_least(self, limit: int) -> "Value":
        return (self > limit).select(self, limit)

    def intrinsic(self, name: str, *others: "Value") -> "Value":
        """Call one of LLVM's own functions, such as `sqrt` or `bswap`."""
        suffix = {"float": "f32", "double": "f64"}.get(self.type, self.type)
        return self.builder.call_external(self.type, f"llvm.{name}.{suffix}", self, *others)

    def leading_zeros(self) -> "Value":
        return self.intrinsic("ctlz", self.builder.constant(0, "i1"))

    def frozen(self) -> "Value":
        """Freeze the value, or LLVM may assume anything of a conversion that is out of range."""
        return self.builder.emit(self.type, f"freeze {self}")

    def load(self, type: str, is_volatile: bool = False) -> "Value":
        """Load through this pointer. A word that another thread may change is volatile."""
        instruction = "load volatile" if is_volatile else "load"
        return self.builder.emit(type, f"{instruction} {type}, {self}, align 1")

    def store(self, value: "Value") -> None:
        self.builder.do(f"store {value}, {self}, align 1")

    def offset(self, count: "Value | int", of: str = "i8") -> "Value":
        """Return a pointer so many elements further on."""
        if isinstance(count, int) and self.is_constant:
            return Value(self.builder, "ptr", f"getelementptr({of}, {self}, i64 {count})")
        index = f"i64 {count}" if isinstance(count, int) else count
        return self.builder.emit("ptr", f"getelementptr {of}, {self}, {index}")


class Module:
    """The first module of a job defines its memory. One of `hot` routines only refers to that."""

    def __init__(self, is_disturbed: bool = False, hot: Collection[int] = ()) -> None:
        self.is_disturbed, self.hot = is_disturbed, hot  # for the first, see `codegen.disturbance`
        self.definitions: dict[str, str] = {}
        self.share("control", f"[{len(Control)} x i64]")
        self.share("notices", f"[{len(Notice)} x i64]")
        self.share("tags", f"[{QUEUE_WORDS} x i8]")
        self.share("queue", f"[{QUEUE_WORDS} x i64]")
        self.share("exchange", f"[{EXCHANGE_BYTES} x i8]")
        self.share(SERVICE, "ptr")
        self.helper_types: dict[str, str] = {}
        self.inlined_count = 0  # of INLINE_IF_HOT helpers
        self.names = 0  # of registers and blocks so far, which is the measure of its size

    def share(self, name: str, type: str, value: str = "zeroinitializer") -> None:
        """Define a variable that all of the job's modules use."""
        rest = f"external global {type}" if self.hot else f"global {type} {value}"
        self.definitions[name] = f'@"{name}" = {rest}, align 16'

    def code(self) -> Code:
        imports = [name for name in self.definitions if name.startswith(C_PREFIX)]
        return Code("\n".join(self.definitions.values()) + "\n", imports)


class Builder:
    """Builds one LLVM function, an instruction at a time."""

    def __init__(self, module: Module, *parameter_types: str) -> None:
        self.module = module
        self.parameters = [Value(self, each, f"%p{k}") for k, each in enumerate(parameter_types)]
        self.site = self.constant(0)  # what a fault is blamed on
        self.routine = -1  # what it tells the profiler, in Control.ROUTINE
        self.is_hot = False  # in a short inner loop
        self._entry_block: list[str] = []
        self._lines: list[str] = []

    def constant(self, number: int | float, type: str = "i64") -> Value:
        return Value(self, type, str(number) if type[0] == "i" else f"{number:.17e}")

    def pointer(self, name: str) -> Value:
        return Value(self, "ptr", f'@"{name}"')

    def static(self, name: str, type: str = "i64") -> Value:
        """Define a variable of the compiler's own, beyond any subscript, and point to it."""
        self.module.share(name, type)
        return self.pointer(name)

    def control(self, word: Control) -> Value:
        return self.pointer("control").offset(word.value, "i64")

    def emit(self, type: str, instruction: str) -> Value:
        self.module.names += 1
        name = f"%v{self.module.names}"
        self._lines.append(f"{name} = {instruction}")
        return Value(self, type, name)

    def do(self, instruction: str) -> None:
        self._lines.append(instruction)

    @contextmanager
    def in_entry_block(self) -> Iterator[None]:
        """Send what is emitted inside to the function's entry block. It may not branch."""
        lines, self._lines = self._lines, self._entry_block
        try:
            yield
        finally:
            self._lines = lines

    def local(self, type: str) -> Value:
        """Allocate a local variable that starts at zero, and point to it."""
        with self.in_entry_block():
            pointer = self.emit("ptr", f"alloca {type}")
            self.do(f"store {type} zeroinitializer, {pointer}")
        return pointer

    # Control. There is always an open block, though it may be one that nothing reaches.

    def new_label(self) -> str:
        self.module.names += 1
        return f"b{self.module.names}"

    def start_block(self, label: str) -> None:
        self._end_block(f"br label %{label}", label)

    def jump(self, label: str) -> None:
        self._end_block(f"br label %{label}")

    def jump_if(self, condition: Value, label: str) -> None:
        otherwise = self.new_label()
        self._end_block(f"br {condition}, label %{label}, label %{otherwise}", otherwise)

    def switch(self, value: Value, labels: Mapping[int, str]) -> None:
        """Jump by the value. Any other value falls through to what follows."""
        otherwise = self.new_label()
        cases = " ".join(f"{value.type} {case}, label %{label}" for case, label in labels.items())
        self._end_block(f"switch {value}, label %{otherwise} [{cases}]", otherwise)

    def ret(self, result: Value | None = None) -> None:
        self._end_block(f"ret {result or 'void'}")

    @contextmanager
    def when(self, condition: Value, is_unlikely: bool = False) -> Iterator[None]:
        then, after = self.new_label(), self.new_label()
        weights = ', !prof !{!"branch_weights", i32 1, i32 100000}' if is_unlikely else ""
        self._end_block(f"br {condition}, label %{then}, label %{after}{weights}", then)
        yield
        self.start_block(after)

    def _end_block(self, instruction: str, next_label: str = "") -> None:
        self._lines.append(f"{instruction}\n{next_label or self.new_label()}:")

    # Calls.

    def call(self, result: str, name: str, *arguments: Value, attributes: str = "") -> Value:
        text = f'call {result} @"{name}"({", ".join(map(str, arguments))}){attributes}'
        if result != "void":
            return self.emit(result, text)
        self.do(text)
        return Value(self, "void", "")

    def call_external(self, result: str, name: str, *arguments: Value) -> Value:
        if name not in self.module.definitions:
            # The C functions used here touch nothing that compiled code can see.
            purity = " memory(none) nounwind willreturn" if name.startswith(C_PREFIX) else ""
            types = ", ".join(each.type for each in arguments)
            self.module.definitions[name] = f'declare {result} @"{name}"({types}){purity}'
        return self.call(result, name, *arguments)

    def helper(
        self, name: str, body: Callable[..., Value | None], *arguments: Value, attributes: str = ""
    ) -> Value:
        """Call a function that `body` writes, the first time, from a Builder and the parameters."""
        if name not in self.module.helper_types:
            builder = Builder(self.module, *(each.type for each in arguments), "i64")
            *parameters, builder.site = builder.parameters
            result = body(builder, *parameters)
            self.module.helper_types[name] = result.type if result else "void"
            builder.define(name, result, attributes)
        is_inlined = (
            attributes == INLINE_IF_HOT
            and self.is_hot
            and self.module.inlined_count < _MOST_INLINED
        )
        if is_inlined:
            self.module.inlined_count += 1
        call_attributes = " alwaysinline" if is_inlined else ""
        return self.call(
            self.module.helper_types[name], name, *arguments, self.site, attributes=call_attributes
        )

    def request(self, request: Request, *numbers: Value | int) -> Value:
        padded = (request.value, self.site, *numbers, 0, 0, 0)[:5]
        words = [self.constant(each) if isinstance(each, int) else each for each in padded]
        service = self.pointer(SERVICE).load("ptr")
        return self.emit("i64", f"call i64 {service.text}({', '.join(map(str, words))})")

    def halt(self, cause: Halt) -> None:
        self.helper("halt", _record_halt, self.constant(cause.value), attributes=COLD)

    def halt_if(self, condition: Value, cause: Halt) -> None:
        with self.when(condition, is_unlikely=True):
            self.halt(cause)

    def fault(self, fault: Fault, variant: int = 0) -> None:
        """Report a fault that the job goes on from, unless it has had too many."""
        numbers = self.constant(fault.value), self.constant(variant)
        self.helper("fault", _report_fault, *numbers, attributes=COLD)

    def notice(self, notice: Notice) -> None:
        """Record the present site for a message, which is given for the first place only."""
        self.notice_if(self.constant(1, "i1"), notice)

    def notice_if(self, condition: Value, notice: Notice) -> None:
        with self.when(condition, is_unlikely=True):
            self.helper("notice", _record_notice, self.constant(notice.value), attributes=COLD)

    def define(self, name: str, result: Value | None, attributes: str = "") -> None:
        """End the function by returning `result`."""
        self.do(f"ret {result or 'void'}")
        is_exported = name == MAIN or name.startswith(HOT_PREFIX)
        heading = (
            f"define {'' if is_exported else 'internal '}{result.type if result else 'void'} "
            f'@"{name}"({", ".join(map(str, self.parameters))}) nounwind {attributes} {{'
        )
        self.module.definitions[name] = "\n".join([heading, *self._entry_block, *self._lines, "}"])


def _record_halt(builder: Builder, cause: Value) -> None:
    mask = builder.control(Control.FAULT_MASK).load("i64")
    is_maskable = (cause - MASKABLE.start).unsigned_less(len(MASKABLE))
    with builder.when(is_maskable & mask.not_equals(Mask.OFF.value)):
        with builder.when(mask.equals(Mask.IN_ROUTINE.value)):
            _record_site(builder, builder.constant(Notice.MASKED_FAULT.value))
        builder.ret()
    with builder.when(builder.control(Control.CAUSE).load("i64").equals(0)):
        builder.control(Control.CAUSE).store(cause)
        builder.control(Control.SITE).store(builder.site)
    builder.control(Control.STOP).store(builder.constant(1))


def _report_fault(builder: Builder, fault: Value, variant: Value) -> None:
    mask = builder.control(Control.FAULT_MASK).load("i64")
    with builder.when(mask.not_equals(Mask.IN_EXPRESSION.value)):
        builder.request(Request.FIX_UP, fault, variant)


def _record_notice(builder: Builder, notice: Value) -> None:
    mask = builder.control(Control.FAULT_MASK).load("i64")
    with builder.when(mask.not_equals(Mask.IN_EXPRESSION.value)):
        _record_site(builder, notice)


def _record_site(builder: Builder, notice: Value) -> None:
    word = builder.pointer("notices").offset(notice, "i64")
    earlier = word.load("i64") | builder.control(Control.CAUSE).load("i64")
    with builder.when(earlier.equals(0)):
        word.store(builder.site)

"""Compile the intrinsic functions, which every FORTRAN IV compiler knew by name."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import NamedTuple

from deckrun.compiler.codegen.frame import Frame
from deckrun.compiler.codegen.operands import Operand, Operations, make_complex
from deckrun.compiler.dialect import Extension
from deckrun.compiler.ir import Value
from deckrun.compiler.syntax import tree
from deckrun.compiler.types import (
    COMPLEX,
    DOUBLE,
    DOUBLE_COMPLEX,
    INTEGER,
    REAL,
    TYPELESS,
    Type,
    common_type,
)

Body = Callable[..., Operand]  # given the Operations and the arguments

_TYPES = {"I": INTEGER, "R": REAL, "D": DOUBLE, "C": COMPLEX, "Z": DOUBLE_COMPLEX}
_TWO_OR_MORE = 0


class Intrinsic(NamedTuple):
    body: Body
    arguments: int
    takes: Type | None  # None for a number of any type
    gives: Type | None  # None for whatever the body gives
    kinds: frozenset[str]  # of all the arguments that its family takes


def _is_negative(ops: Operations, number: Operand) -> Value:
    return ops.compare(".LT.", number, ops.number(number.type, 0))


def _sign(ops: Operations, size: Operand, sign: Operand) -> Operand:
    size = ops.absolute(size)
    return ops.select(_is_negative(ops, sign), ops.negated(size), size)


def _excess(ops: Operations, left: Operand, right: Operand) -> Operand:
    difference = ops.binary("-", left, right)
    return ops.select(ops.compare(".GT.", left, right), difference, ops.number(left.type, 0))


def _extreme(relation: str, ops: Operations, *numbers: Operand) -> Operand:
    return reduce(lambda best, x: ops.select(ops.compare(relation, x, best), x, best), numbers)


def _truncated(ops: Operations, number: Operand) -> Operand:
    return Operand(number.type, ops.machine.reals(number.type).truncated(number.value))


def _rounded(ops: Operations, number: Operand) -> Operand:
    """Round to a whole number, with ties away from zero. Adding a half first could round twice."""
    whole = _truncated(ops, number)
    fraction = ops.absolute(ops.binary("-", number, whole))
    further = ops.binary("+", whole, _sign(ops, ops.number(number.type, 1), number))
    is_far = ops.compare(".GE.", fraction, ops.number(number.type, Fraction(1, 2)))
    return ops.select(is_far, further, whole)


def _double_product(ops: Operations, left: Operand, right: Operand) -> Operand:
    return ops.binary("*", ops.converted(left, DOUBLE), ops.converted(right, DOUBLE))


def _complex(ops: Operations, real: Operand, imaginary: Operand) -> Operand:
    return make_complex(common_type(COMPLEX, real.type), real, imaginary)


def _conjugate(ops: Operations, z: Operand) -> Operand:
    return make_complex(z.type, z.part(0), ops.negated(z.part(1)))


def _cotangent(ops: Operations, angle: Operand) -> Operand:
    return ops.binary("/", ops.number(angle.type, 1), ops.function("tan", angle))


def library_function(name: str, ops: Operations, *arguments: Operand) -> Operand:
    z = arguments[0]
    if z.type.kind != "complex":
        return ops.function(name, *arguments)
    x, y, real = z.part(0), z.part(1), ops.function
    if name == "sqrt":
        return _complex_root(ops, z)
    if name == "log":
        return make_complex(z.type, real("log", ops.absolute(z)), real("atan2", y, x))
    if name == "exp":
        growth = real("exp", x)
        factors = (growth, real("cos", y)), (growth, real("sin", y))
    elif name == "sin":
        factors = (real("cosh", y), real("sin", x)), (real("sinh", y), real("cos", x))
    else:
        factors = (real("cosh", y), real("cos", x)), (real("sinh", y), ops.negated(real("sin", x)))
    return make_complex(z.type, *(ops.binary("*", *pair) for pair in factors))


def _complex_root(ops: Operations, z: Operand) -> Operand:
    """Find the larger part of the root first, since its formula has no cancellation."""
    x, y = z.part(0), z.part(1)
    zero, half = ops.number(x.type, 0), ops.number(x.type, Fraction(1, 2))
    larger = ops.function(
        "sqrt", ops.binary("*", half, ops.binary("+", ops.absolute(z), ops.absolute(x)))
    )
    divisor = ops.select(ops.compare(".EQ.", larger, zero), half, larger)
    smaller = ops.absolute(ops.binary("*", half, ops.binary("/", y, divisor)))
    is_left = _is_negative(ops, x)
    imaginary = _sign(ops, ops.select(is_left, larger, smaller), y)
    return make_complex(z.type, ops.select(is_left, smaller, larger), imaginary)


def _of_c(name: str) -> Body:
    return partial(library_function, name)


# Each family, with its count of arguments. A member is NAME:takes, or NAME:takes>gives.
_FAMILIES: list[tuple[Body, int, str]] = [
    (Operations.absolute, 1, "ABS:R IABS:I DABS:D CABS:C CDABS:Z"),
    (Operations.remainder, 2, "MOD:I AMOD:R DMOD:D"),
    (_sign, 2, "SIGN:R ISIGN:I DSIGN:D"),
    (_excess, 2, "DIM:R IDIM:I DDIM:D"),
    (partial(_extreme, ".GT."), _TWO_OR_MORE, "MAX0:I AMAX1:R DMAX1:D AMAX0:I>R MAX1:R>I MAX:*"),
    (partial(_extreme, ".LT."), _TWO_OR_MORE, "MIN0:I AMIN1:R DMIN1:D AMIN0:I>R MIN1:R>I MIN:*"),
    (_truncated, 1, "AINT:R DINT:D"),
    (_rounded, 1, "ANINT:R DNINT:D NINT:R>I IDNINT:D>I"),
    (_double_product, 2, "DPROD:R>D"),
    (lambda _, x: x, 1, "INT:*>I IFIX:*>I IDINT:*>I HFIX:*>I FLOAT:*>R SNGL:*>R"),
    (lambda _, x: x, 1, "DFLOAT:*>D DBLE:*>D DREAL:*>D"),
    (lambda ops, x: x.part(0) if x.imaginary else ops.converted(x, REAL), 1, "REAL:*"),
    (lambda _, z: z.part(1), 1, "AIMAG:C DIMAG:Z"),
    (_complex, 2, "CMPLX:R>C DCMPLX:D"),
    (_conjugate, 1, "CONJG:C DCONJG:Z"),
    (_of_c("sqrt"), 1, "SQRT:R DSQRT:D CSQRT:C CDSQRT:Z"),
    (_of_c("exp"), 1, "EXP:R DEXP:D CEXP:C CDEXP:Z"),
    (_of_c("log"), 1, "ALOG:R DLOG:D CLOG:C CDLOG:Z LOG:*"),
    (_of_c("log10"), 1, "ALOG10:R DLOG10:D LOG10:*"),
    (_of_c("sin"), 1, "SIN:R DSIN:D CSIN:C CDSIN:Z"),
    (_of_c("cos"), 1, "COS:R DCOS:D CCOS:C CDCOS:Z"),
    (_of_c("tan"), 1, "TAN:R DTAN:D"),
    (_cotangent, 1, "COTAN:R DCOTAN:D"),
    (_of_c("asin"), 1, "ASIN:R ARSIN:R DASIN:D DARSIN:D"),
    (_of_c("acos"), 1, "ACOS:R ARCOS:R DACOS:D DARCOS:D"),
    (_of_c("atan"), 1, "ATAN:R DATAN:D"),
    (_of_c("atan2"), 2, "ATAN2:R DATAN2:D"),
    (_of_c("sinh"), 1, "SINH:R DSINH:D"),
    (_of_c("cosh"), 1, "COSH:R DCOSH:D"),
    (_of_c("tanh"), 1, "TANH:R DTANH:D"),
    (_of_c("erf"), 1, "ERF:R DERF:D"),
    (_of_c("erfc"), 1, "ERFC:R DERFC:D"),
    (_of_c("tgamma"), 1, "GAMMA:R DGAMMA:D"),
    (_of_c("lgamma"), 1, "ALGAMA:R DLGAMA:D"),
]


def _table() -> dict[str, Intrinsic]:
    table = {}
    for body, arguments, members in _FAMILIES:
        rows = [each.replace(">", ":").split(":") for each in members.split()]
        taken = [_TYPES[takes] for _, takes, *_ in rows if takes in _TYPES] or _TYPES.values()
        kinds = frozenset(each.kind for each in taken)
        for name, takes, *gives in rows:
            table[name] = Intrinsic(
                body, arguments, _TYPES.get(takes), _TYPES.get("".join(gives)), kinds
            )
    return table


INTRINSICS = _table()
ONLY_IN_FORTRAN_77 = ("ANINT", "DNINT", "NINT", "IDNINT", "DPROD")


def check_count(frame: Frame, name: tree.Name, given: int, wanted: int) -> None:
    if given != wanted and not (wanted == _TWO_OR_MORE and given > 1):
        count = {_TWO_OR_MORE: "two or more arguments", 1: "one argument", 2: "two arguments"}
        raise frame.line.error(f"{name.name} takes {count[wanted]}, not {given}", name.span)


def apply(frame: Frame, name: tree.Name, arguments: Sequence[Operand]) -> Operand:
    ops, intrinsic = frame.operations, INTRINSICS[name.name]
    check_count(frame, name, len(arguments), intrinsic.arguments)
    type = _working_type(frame, name, arguments)
    with frame.about(name.name):
        result = intrinsic.body(ops, *(ops.converted(each, type) for each in arguments))
        return ops.converted(result, intrinsic.gives or result.type)


def _working_type(frame: Frame, name: tree.Name, arguments: Sequence[Operand]) -> Type:
    """Choose the type to convert the arguments to: their own, if the function is generic."""
    intrinsic = INTRINSICS[name.name]
    typed = [each.type for each in arguments if each.type is not TYPELESS]
    if not all(each.is_number for each in typed):
        raise frame.line.error(f"{name.name} takes numbers, not a LOGICAL value", name.span)
    given = common_type(*typed) if typed else intrinsic.takes or INTEGER
    is_generic = frame.is_fortran_77 or Extension.GENERIC_FUNCTIONS in frame.machine.extensions
    if is_generic and given.kind in intrinsic.kinds:
        return given
    type = intrinsic.takes or given
    if type.kind not in intrinsic.kinds:
        raise frame.line.error(f"{name.name} does not take {given}", name.span)
    if given is not type:
        frame.warn(f"{name.name} takes {type}, so this {given} argument is converted", name.span)
    return type

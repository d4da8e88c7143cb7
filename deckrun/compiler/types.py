"""FORTRAN IV's types. How large each is, and what its bits mean, is for the machine to say."""

from typing import Literal

TypeKind = Literal["integer", "real", "complex", "logical", "typeless"]

TYPES: list["Type"] = []  # by tag


class Type:
    __slots__ = ("kind", "name", "part", "tag")

    def __init__(self, name: str, kind: TypeKind, part: "Type | None" = None) -> None:
        self.name, self.kind = name, kind
        self.part = part or self  # the type of each half of a complex number
        self.tag = len(TYPES)  # how compiled code names it to the run-time library
        TYPES.append(self)

    def __repr__(self) -> str:
        return self.name

    @property
    def is_number(self) -> bool:
        return self.kind in ("integer", "real", "complex")


INTEGER = Type("INTEGER", "integer")
SHORT = Type("INTEGER*2", "integer")
REAL = Type("REAL", "real")
DOUBLE = Type("DOUBLE PRECISION", "real")
COMPLEX = Type("COMPLEX", "complex", REAL)
DOUBLE_COMPLEX = Type("COMPLEX*16", "complex", DOUBLE)
LOGICAL = Type("LOGICAL", "logical")
BYTE = Type("LOGICAL*1", "logical")
TYPELESS = Type("text or octal", "typeless")  # it takes the type of whatever it meets


def common_type(*types: Type) -> Type:
    """Return the type to which numbers of these types are promoted."""
    is_double = any(each.part is DOUBLE for each in types)
    if any(each.kind == "complex" for each in types):
        return DOUBLE_COMPLEX if is_double else COMPLEX
    return DOUBLE if is_double else REAL if REAL in types else INTEGER

"""The name that was probably meant, where a scanner or a typist has misread one."""

from collections.abc import Collection, Iterator

# The characters of each group are taken for one another in worn print.
_GROUPS = ("O0DQUC", "I1LT", "B8RSE", "S5", "Z27", "G6C", "MNHWK", "UVY", "FPE", "XKY", "A4R")
_MOST_SHOWN = 3


def likely_meant(name: str, known: Collection[str]) -> str | None:
    """Return the known names, or else a number or a product, that look like this name."""
    if alike := [other for other in sorted(known) if are_alike(name, other)]:
        return " or ".join(alike[:_MOST_SHOWN])
    as_digits = name.translate(str.maketrans("OI", "01"))
    return as_digits if as_digits.isdigit() else next(_as_product(name, known), None)


def are_alike(one: str, other: str) -> bool:
    """Tell whether two names differ in one character, by a likeness. X1 and X2 do not."""
    if len(one) != len(other):
        return False
    pairs = [pair for pair in zip(one, other, strict=True) if pair[0] != pair[1]]
    if len(pairs) != 1 or "".join(pairs[0]).isdigit():
        return False
    return any(set(pairs[0]) <= set(group) for group in _GROUPS)


def _as_product(name: str, known: Collection[str]) -> Iterator[str]:
    """Yield it as two known names, with a * that was read as a letter."""
    for at in range(1, len(name) - 1):
        if name[at] in "AXKR" and name[:at] in known and name[at + 1 :] in known:
            yield f"{name[:at]}*{name[at + 1 :]}"

"""Name the dialect of a statement that deckrun does not take.

Such source is refused, and not half understood. Each pattern is tried on a statement that failed to
parse, but for those in `disguised_feature`, which would parse and mean something else.
"""

import re

from deckrun.compiler.syntax.lines import Line

ADVICE = (
    "deckrun runs FORTRAN IV. Compile this with gfortran, and hold what it prints to the printout "
    "with `deckrun proof --listing`"
)
_NO_COMPILER = "deckrun runs the FORTRAN IV of CDC and IBM"

_ACTION = r"(?:IF\(.*\))?"
# Each is matched at the start of the statement, with its blanks and text taken out.
_LATER_FEATURES = {
    "Fortran 90": {
        "a comment after !": r".*!",
        "a declaration with ::": r".*::",
        "IMPLICIT NONE": r"IMPLICITNONE",
        "DO WHILE": r"DO[0-9]*,?WHILE\(",
        "a DO loop that ends with END DO": r"ENDDO$|DO$|DO[A-Z][A-Z0-9]*=[^,]+,",
        "END with a routine's kind": r"END(?:PROGRAM|SUBROUTINE|FUNCTION|MODULE)",
        "{}": _ACTION + r"(MODULE|USE|CONTAINS|INTERFACE|INCLUDE|SELECT|CYCLE|EXIT|ALLOCATE)[^=]*$",
        "a comparison such as < or ==": r".*(?:[<>]|[=/]=)",
        "an underscore in a name": r".*[A-Z0-9]_",
        "a continuation by &": r".*&$",
    },
    "FORTRAN 77": {
        "{}": r"(?:IMPLICIT)?(CHARACTER|INTRINSIC)",
        "the statement {}": _ACTION + r"(INQUIRE)\(",
        "{}= in a READ or WRITE": _ACTION + r"(?:READ|WRITE).*[(,](UNIT|FMT|IOSTAT|REC|NML)=",
        "a FORMAT in quotes": _ACTION + r"(?:PRINT|READ|(?:READ|WRITE)\([^,]*,)\x00",
        "a lower bound or a substring": r".*\([^()]*:",
        "joining text with //": r"[^/]*=.*//",
        "{} as an operator": r".*(\.N?EQV\.)",
    },
}
# These are matched on the cards' own text, since only its blanks tell them from names.
_FORTRAN_II = re.compile(
    r" *(READ +INPUT +TAPE|WRITE +OUTPUT +TAPE|(?:READ|WRITE) +(?:TAPE|DRUM)|SENSE +LIGHT)"
    r"(?= +[A-Z0-9][^=]*$| *[0-9]+ *,)"
    r"| *IF *\(? *(SENSE +(?:LIGHT|SWITCH)|(?:ACCUMULATOR|QUOTIENT) +OVERFLOW|DIVIDE +CHECK)"
    r"| *(FREQUENCY) +[0-9]+ *\("
)
_BARE_PARAMETER = re.compile(r" *PARAMETER +[A-Z][A-Z0-9]* *=")
_DEC_STATEMENT = re.compile(rf"{_ACTION}(TYPE|ACCEPT)[0-9*]")
_DEC_OCTAL = re.compile(r'[=/,(.*+-] *"[0-7]+ *(?:[,/).*+-]|$)')
# An 026's ( ) and = come out of an 029's code as % < and #. Some tables give [ for the <.
_026_SIGNS = re.compile(r"[A-Z0-9]%[^%]*[<\[]|^[A-Z][A-Z0-9]*#")
_FORTRAN_II_FUNCTION = re.compile(
    r"X?(?:SQRT|LOG|EXP|SIN|COS|ATAN|TANH|ABS|INT|MOD|FLOAT|FIX|SIGN|DIM|M(?:AX|IN)[01])F"
)


def foreign_feature(line: Line) -> str | None:
    """Return a sentence that names the dialect of a statement that did not parse."""
    if feature := disguised_feature(line):
        return feature
    if match := _DEC_STATEMENT.match(line.text):
        return f"the statement {match[1]} is DEC's dialect; {_NO_COMPILER}"
    if _DEC_OCTAL.search(line.raw.rstrip()):
        return f"""an octal constant after a " is DEC's dialect; {_NO_COMPILER}"""
    for language, features in _LATER_FEATURES.items():
        for feature, pattern in features.items():
            if match := re.match(pattern, line.text):
                return f"{feature.format(*match.groups())} is {language}; {ADVICE}"
    return None


def disguised_feature(line: Line) -> str | None:
    """Name another dialect's statement that could pass for FORTRAN IV once its blanks are gone."""
    text = line.raw.upper()
    if match := _FORTRAN_II.match(text):
        words = " ".join(match[match.lastindex or 0].split())
        return f"{words} is FORTRAN II; {_NO_COMPILER}"
    if _BARE_PARAMETER.match(text):
        return f"PARAMETER with no parentheses is DEC's and UNIVAC's dialect; {_NO_COMPILER}"
    return None


def has_026_signs(line: Line) -> bool:
    return bool(_026_SIGNS.search(line.text or line.raw.replace(" ", "")))


def is_fortran_ii_function(name: str) -> bool:
    return bool(_FORTRAN_II_FUNCTION.fullmatch(name))

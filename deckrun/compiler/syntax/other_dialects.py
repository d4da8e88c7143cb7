"""Name the feature of a later Fortran that a statement uses.

Such source is refused, and not half understood: its DO loops may run no times, and here they
would run once.
"""

import re

ADVICE = (
    "deckrun runs FORTRAN IV. Compile this with gfortran, and hold what it prints to the printout "
    "with `deckrun proof --listing`"
)

_ACTION = r"(?:IF\(.*\))?"
_DECLARATION = r"(?:DIMENSION|COMMON|INTEGER|REAL|DOUBLE|COMPLEX|LOGICAL)"
# Each is matched at the start of the statement, with its blanks and text taken out.
_FEATURES = {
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
        "a block IF": r"(?:ELSE)?IF\(.*\)THEN$|ELSE$|ENDIF$",
        "{}": r"(?:IMPLICIT)?(CHARACTER|PARAMETER|SAVE|INTRINSIC)",
        "the statement {}": _ACTION + r"(OPEN|CLOSE|INQUIRE)\(",
        "* as a unit": _ACTION + r"(?:READ|WRITE)\(\*",
        "{}= in a READ or WRITE": r".*[(,](UNIT|FMT|IOSTAT|REC|NML)=",
        "a FORMAT in quotes": _ACTION + r"(?:PRINT|READ|(?:READ|WRITE)\([^,]*,)\x00",
        "* as a dimension": _DECLARATION + r".*[(,]\*\)",
        "a lower bound or a substring": r".*\([^()]*:",
        "joining text with //": r"[^/]*=.*//",
        "{} as an operator": r".*(\.N?EQV\.)",
    },
}


def later_feature(text: str) -> str | None:
    """Return a sentence that names the later feature in a statement that did not parse."""
    for language, features in _FEATURES.items():
        for feature, pattern in features.items():
            if match := re.match(pattern, text):
                return f"{feature.format(*match.groups())} is {language}; {ADVICE}"
    return None

"""What stops a job, and the words for it."""

from deckrun.compiler.protocol import Halt, Notice, Site
from deckrun.diagnostics import Place

# {} is the site's subject.
HALTS = {
    Halt.OVERFLOW: "overflow: a result is too large for the machine",
    Halt.INTEGER_OVERFLOW: "overflow: a value is too large to be an INTEGER",
    Halt.DIVISION_BY_ZERO: "division by zero",
    Halt.BAD_ARGUMENT: "the argument of {} is outside its range",
    Halt.BAD_POWER: "a negative number to a real power, or zero to a negative one, has no value",
    Halt.WILD_ADDRESS: "a subscript of {} gives a wild address, outside the job's storage",
    Halt.MISSING_ARGUMENT: "the argument {} is used, but the call gave no data for it",
    Halt.NO_PROCEDURE: "the argument {} is called, but it was given no EXTERNAL procedure",
    Halt.MISSING_ROUTINE: "{} is called, but the job has no such routine",
    Halt.MISSING_SUBROUTINE: (
        "{0} is called, but the job has no such routine; if the listing does not depend on it, "
        "--ignore-routine {0} passes over the call"
    ),
    Halt.RECURSION: "recursion: {} is called again before it has returned",
    Halt.NO_LABEL: "GO TO {} has nowhere to go: no label has been assigned to it",
    Halt.STRAY_GO_TO: "the index of a computed GO TO is out of its range",
    Halt.ZERO_STEP: "the step of a DO loop is 0",
}
WARNINGS = {
    Notice.OUT_OF_BOUNDS: (
        "a subscript of {} leaves its own array or COMMON block, so the result rests on deckrun's "
        "layout of storage"
    ),
    Notice.WIDE_PRODUCT: "a product of integers passes the 48 bits that the CDC kept",
    Notice.INFINITE_RESULT: (
        "overflow or division by zero gives an infinite value; like the machine, the job goes on "
        "until that is used"
    ),
    Notice.WRAPPED_INTEGER: (
        "a value is too large to be an INTEGER; like the machine, the job keeps its last bits"
    ),
    Notice.STRAY_GO_TO: (
        "the index of a computed GO TO is out of its range, and the job goes on to the next "
        "statement; the real library probably stopped it"
    ),
}
NOTES = {
    Notice.FORCED_TURN: (
        "this DO loop starts past its limit and takes one turn, as in FORTRAN IV; FORTRAN 77 "
        "would have skipped it"
    ),
    Notice.MASKED_FAULT: (
        "a fault is passed over, since the left side of an .AND. or .OR. had made this function's "
        "value needless"
    ),
}


class RunError(Exception):
    """A fault that Python finds. `place` is a data card, if one is to blame."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message)
        self.place = place


class BadRecordError(RunError):
    """The kind that ERR= takes."""


class EndOfFileError(Exception):
    """The kind that END= takes."""


class InterruptedRunError(Exception):
    """The job was stopped during some long work in Python."""


def where(site: Site) -> str:
    return f"card {site.card.number} in {site.routine}"


def place_of(site: Site) -> Place:
    text = site.card.statement
    return site.card.place(len(text) - len(text[6:].lstrip()) + 1, len(text))

"""How compiled code and the run-time library speak to each other.

Compiled code never unwinds. At a fault it records the cause in the control words, takes a
harmless value and goes on. Every back edge and every prologue polls the stop flag, so it soon
returns, and nothing that it does in the meantime is printed. Output waits in a queue of tagged
words, which Python empties in bulk. All else is a call of one function, `service`.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from enum import IntEnum, auto
from typing import Literal, NamedTuple

from deckrun.cards.card import Card
from deckrun.compiler.types import Type
from deckrun.fortran_io.control import Format

QUEUE_WORDS = 1 << 16  # enough that the cost of emptying it is nothing beside the formatting
# Tags in the queue, beside those of the types. A WRITE is BEGIN, UNIT, its values and END.
BEGIN, UNIT, END = 253, 254, 255
# An argument is one word: an address in the lower half, and in the upper the number of the area
# that it belongs to. A procedure is an area of no size, and area 0 is a missing argument.
ADDRESS_BITS = 32
# A site is one word too. A transfer in the library has its own site in the upper half, and in the
# lower that of the job's call, which is blamed for any fault.
SITE_BITS = 32
# READ, PRINT and PUNCH name no unit. These are too far out for any integer of a program's.
DEVICE_UNITS = {"reader": 1 << 62, "printer": (1 << 62) + 1, "punch": (1 << 62) + 2}
MULTIPRECISION_FUNCTIONS = (
    *("sqrt", "exp", "log", "log10", "pow", "hypot", "sin", "cos", "tan"),
    *("asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh"),
)


class Control(IntEnum):
    """The control words."""

    STOP = 0  # the stop flag, which any thread may set
    CAUSE = auto()  # the first Halt
    SITE = auto()  # where that was
    ORIGIN = auto()  # for INFINITE_OPERAND, the Halt that made it, above the number of its site
    QUEUED = auto()  # words in the queue
    FAULT_MASK = auto()  # a Mask
    ROUTINE = auto()  # the number of the routine that is running, or -1 if that is optimised
    SEED = auto()  # of the disturbance, in code that has it


class Mask(IntEnum):
    """Whether the code is working out a value that a guard has made needless."""

    OFF = 0
    IN_EXPRESSION = auto()
    IN_ROUTINE = auto()  # in a function that such an expression has called


class Notice(IntEnum):
    """What the user is told once, when the job ends. Each has a word that holds its first site."""

    OUT_OF_BOUNDS = 0  # a subscript left its area
    WIDE_PRODUCT = auto()  # of integers, which the real machine could not form
    FORCED_TURN = auto()  # of a DO loop that started past its limit
    MASKED_FAULT = auto()  # in a function that was called under a guard
    INFINITE_RESULT = auto()  # which stops the CDC only when it is used
    WRAPPED_INTEGER = auto()  # made from a real that is too large
    STRAY_GO_TO = auto()  # a computed GO TO's index is out of range


class Fault(IntEnum):
    """What IBM's libraries fixed up, by the number that the System/360's gave it."""

    OVERFLOW = 207
    UNDERFLOW = 208
    DIVISION_BY_ZERO = 209
    LONG_LINE = 212
    BAD_CHARACTER = 215
    POWER_OF_ZERO = 241  # to 245, by the types
    NEGATIVE_ROOT = 251  # this and the rest are 10 more in double precision
    LARGE_EXPONENTIAL = 252
    BAD_LOGARITHM = 253
    LARGE_ANGLE = 254
    NO_ANGLE = 255
    BAD_SINE = 257


class Halt(IntEnum):
    FINISHED = 1
    INTERRUPTED = auto()
    SERVICE_FAILED = auto()  # Python knows why
    OVERFLOW = auto()
    INTEGER_OVERFLOW = auto()
    DIVISION_BY_ZERO = auto()
    BAD_ARGUMENT = auto()
    BAD_POWER = auto()
    INFINITE_OPERAND = auto()
    WILD_ADDRESS = auto()
    MISSING_ARGUMENT = auto()
    NO_PROCEDURE = auto()
    MISSING_ROUTINE = auto()
    MISSING_SUBROUTINE = auto()
    RECURSION = auto()
    NO_LABEL = auto()
    ZERO_STEP = auto()
    STRAY_GO_TO = auto()


# The faults of an expression, which a guard masks.
MASKABLE = range(Halt.OVERFLOW, Halt.WILD_ADDRESS + 1)


class Request(IntEnum):
    """What `service` is asked, with up to three numbers."""

    EMPTY_QUEUE = auto()
    PREPARE = auto()  # two more numbers for the next transfer or DEFINE_FILE
    READ = auto()  # unit; gives a Status
    READ_ITEMS = auto()  # type, address, count; gives a Status
    END_READ = auto()  # gives a Status
    REWIND = auto()  # unit
    BACKSPACE = auto()  # unit
    END_FILE = auto()  # unit
    TEST_END = auto()  # unit; gives 1 if its last READ met an end
    DEFINE_FILE = auto()  # unit, records, size
    ANNOUNCE = auto()  # STOP or PAUSE has something to say
    LOAD_OVERLAY = auto()  # its number, and whether it may be kept if it is in
    MULTIPRECISION_FUNCTION = auto()  # its index, the count of arguments, and their size
    FIX_UP = auto()  # a Fault, and what its number is raised by
    HOST_ROUTINE = auto()  # the site of its name, and how many arguments are in the exchange
    OPEN = auto()  # unit; gives a Status
    CLOSE = auto()  # unit
    DESCRIBE_MEMBER = auto()  # the address or an extent of a dummy in the next NAMELIST transfer


class Status(IntEnum):
    DONE = 0
    END = auto()
    ERROR = auto()


class Member(NamedTuple):
    """A variable in a NAMELIST group."""

    name: str
    type: Type
    address: int
    shape: tuple[int, ...]
    is_dummy: bool = False  # so that DESCRIBE_MEMBER gives its address and extents


class Connection(NamedTuple):
    """All that is known of an OPEN or a CLOSE before it runs."""

    file: str = ""
    status: str = ""
    has_error_branch: bool = False


class Transfer(NamedTuple):
    """All that is known of a READ or WRITE before it runs."""

    editing: Literal["format", "array", "list", "namelist", "none", "find"]
    medium: Literal["unit", "storage", "direct"] = "unit"
    is_read: bool = False
    format: Format | None = None
    group: str = ""
    members: Sequence[Member] = ()
    has_end_branch: bool = False
    has_error_branch: bool = False


class Site(NamedTuple):
    """A place in the source that compiled code can name, by its number."""

    routine: str
    card: Card
    subject: str = ""  # the array, function or text concerned
    transfer: Transfer | None = None
    connection: Connection | None = None


class Sites:
    """The table of sites. The first is unused, so that 0 can mean none."""

    def __init__(self, sites: Sequence[Site]) -> None:
        self.all = sites

    def __getitem__(self, word: int) -> Site:
        in_library, number = divmod(word, 1 << SITE_BITS)
        site = self.all[number]
        return site._replace(transfer=self.all[in_library].transfer) if in_library else site


class Area(NamedTuple):
    """Storage whose layout the source itself fixes: a variable, a COMMON block and the like."""

    number: int
    start: int
    size: int


class Overlay(NamedTuple):
    """What loading it sets afresh."""

    areas: Sequence[Area]
    initial: Sequence[tuple[int, bytes]]


class Code(NamedTuple):
    ir: str
    imports: Sequence[str]  # the C library's functions that it calls


class Executable(NamedTuple):
    code: Code  # of all the routines, made to be compiled quickly
    # Makes some routines again, by their numbers, to be optimised and to take their places.
    optimised: Callable[[Collection[int]], Code | None]
    storage_size: int
    areas: Sequence[Area]
    initial: Sequence[tuple[int, bytes]]  # what DATA puts at each address
    overlays: Mapping[int, Overlay]
    sites: Sites
    files: Mapping[int, str]  # the file that the PROGRAM card gives each unit
    tests_for_end: bool  # whether it ever asks if a READ met the end
    routine_sizes: Sequence[int]  # in statements

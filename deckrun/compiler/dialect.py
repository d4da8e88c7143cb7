"""What one maker's compiler took and another's did not."""

from enum import Enum


class Extension(Enum):
    """Each value names the feature in a message."""

    PROGRAM_FILES = "a PROGRAM card with files"
    MULTIPLE_ASSIGNMENT = "an assignment such as A=B=C"
    SEPARATOR = "a $ between statements"
    TWO_WAY_IF = "an IF with two branches"
    OCTAL = "an octal constant"
    JUSTIFIED_TEXT = "an nL or nR constant"
    MASKING = "masking with .AND., .OR. or .NOT."
    SHORT_OPERATORS = "a short form such as .A. or .T."
    RETURNS = "a RETURNS list"
    SHARED_ARGUMENTS = "an ENTRY that takes its routine's arguments"
    FEWER_SUBSCRIPTS = "an array with fewer subscripts than it was declared with"
    BRACKETED_DATA = "DATA in the form (A=1.)"
    ENCODE = "ENCODE or DECODE"
    OVERLAY = "OVERLAY"
    LEVEL = "LEVEL"
    END_TEST = "a test such as IF(EOF(5))"
    BUFFER = "BUFFER IN or BUFFER OUT"
    REPEATED_DIMENSIONS = "an array that is given its dimensions twice"

    SMALL_TYPES = "INTEGER*2 or LOGICAL*1"
    BYTE_NUMBERS = "a LOGICAL*1 used as a number"
    TYPED_VALUES = "a value in a type statement"
    LENGTH_AFTER_NAME = "a length after a function's name"
    HEXADECIMAL = "a Z constant"
    AMPERSAND_LABEL = "a label argument such as &10"
    DOLLAR_IN_NAMES = "a $ in a name"
    DIRECT_ACCESS = "a direct-access file"
    LATER_LONG_CONSTANTS = "a long constant that only its later compilers made double precision"
    COPIED_SCALARS = "a scalar argument that is copied in and out"
    LIVE_DO_LIMITS = "a DO loop whose limit and step are read at each turn"

    OCTAL_DATA = "an O constant"
    BLANK_IS_MINUS_ZERO = "a blank field that is read as minus zero"
    COMPOUND_TERM_FIRST = "a sum that starts with its first term that has to be worked out"
    DOLLAR_LABEL = "a label argument such as $10"

    UNTYPED_FIELDS = "a field whose letter is not of its item's type"
    REAL_DATUM_FOR_INTEGER = "a real number as the free-format datum of an INTEGER"
    TEXT_IN_WORDS = "text in an output list that fills out whole words"
    GENERIC_FUNCTIONS = "a library function that takes its type from its argument"

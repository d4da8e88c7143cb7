"""The bounds on a job's own program, which is not trusted. docs/reference/fortran.md lists them."""

DEFAULT_SECONDS = 300.0
PRINTED_LINES = 1_000_000
PRINTED_BYTES = 256 << 20  # a million full lines of a printer take half of this
STORAGE_BYTES = 256 << 20  # the largest System/360 had 16 MiB
TAPE_BYTES = 256 << 20  # all tapes together; a reel held about 40 MB
HIGHEST_UNIT = 999
STROKES = 1_000_000  # of the plotter's pen, which would have taken a day over them

SOURCE_CARDS = 100_000
CONTINUATION_CARDS = 255  # the standard asks for 19, and some compilers took 99
NESTING = 60  # of brackets, statement functions and DO loops; Python's own stack sets this
DIMENSIONS = 7  # IBM's limit, and the highest of the day
# Statement functions are expanded where they are used, so a few cards could ask for any amount.
INSTRUCTIONS = 3_000_000
DATA_ITEMS = 1_000_000  # turns of the implied DO loops in DATA

"""Parse source cards into a syntax tree.

`lines` joins each statement's cards and takes the blanks out. `routines` hands each line to
`statements`, which tells its kind and parses it with `expressions`, `declarations` and
`transfers`, all through a `scanner`. The result is `tree`. When a statement does not parse,
`other_dialects` and `typos` look for the likely reason.
"""

"""FORTRAN IV formatted input and output.

`syntax` parses a FORMAT, and `control` walks it to say where each value goes. Read those first,
since both directions use them. For input, `read` takes the cards that a `layout` declares, `fields`
converts each field, and `doubts` warns where a card could mean two things; `free` reads with no
FORMAT. For output, `write` fills a record in one of the `styles`. Programs write to the `spool`,
which hands long runs to `bulk` for speed.
"""

"""Stage 3. What differs between a line and the listing's: figures, signs, words and position.

Start at `lines`, which takes each table through the checks. `figures` pairs the figures, and
`columns` holds the rows of a table to the same columns. `signs`, `blots`, `labels` and `words` then
look at what stands beside the figures. `misplacement` finds rows in the wrong table, with the help
of `headings`.
"""

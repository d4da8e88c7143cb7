"""Stage 3. What differs between a line and its place: figures, signs, words, setting.

Start at `lines`, which takes each table through the checks. `figures` pairs the figures, and
`columns` holds the rows of a table to the same columns. `signs`, `blots`, `labels` and `sentences`
then look at what stands beside the figures. `setting` finds rows in the wrong table, with the help
of `headings`.
"""

"""From a table, as people have it, to one series of exact decimal values.

`text` and `workbook` make a `Sheet` of cells. `layout` works out one description of it: the header,
the body and the `axis` of time, whose spellings are in `labels`. `body` then accounts for each row,
`order` checks the times, and `reader` reads the values and says what it did. Start at `reader`.
"""

"""Read a table, as people have it, into one series of exact decimal values.

Start at `reader`. It has `text` or `workbook` split the file into a `sheet` of cells. `detection`
then works out the table's `layout`: `framing` finds the header and the body, and `axis` finds the
time index, whose spellings are in `labels`. `body` accounts for each row, `order` checks the times,
and `values` parses the cells, as `numerals`, into a `series`.
"""

"""From a table, as people have it, to one series of exact decimal values.

Start at `reader`. `text`, or `workbook` with `unpack`, makes a `sheet` of cells. `layout` describes
it: the header, the body and the `axis` of time, spelt as in `labels`. `body` accounts for each row,
`order` checks the times, and `numerals` reads the values, which become a `series`.
"""

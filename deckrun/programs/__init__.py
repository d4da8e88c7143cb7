"""The six programs, one package each.

Each has the same parts: cards in, mathematics that neither reads nor prints, and then a listing and
named results. Read `smooth` for the plainest example, and then `trend` and `winters`, which are
restored from their own source. `seasonal`, `forecast_a` and `boxjen` come from the other papers. No
program imports another.
"""

"""From a scanned listing of FORTRAN to cards. It never sees a deck, a listing or a printout.

`reading` is the place to start. `card_columns` finds where the cards lie on each page. `choosing`
picks among the recogniser's candidates for each statement, and asks `language`, which alone knows
FORTRAN and does so through the compiler's parser. `numbering` checks the sequence numbers.
"""

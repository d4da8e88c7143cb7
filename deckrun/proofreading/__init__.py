"""Compare the transcript of a printout with a listing, in four stages.

`read` turns both into lines of words and figures. `align` says which line of the listing each line
of the transcript stands for. `compare` finds what differs between the two. `judge` gives the
verdict. A stage imports only from those before it, and `judge.verdict.Comparison` runs them in
turn. Nothing here knows a program or a deck. docs/design/proof.md follows three lines through all.
"""

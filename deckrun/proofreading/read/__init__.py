"""Stage 1. Text becomes lines of words and figures; what is no result is told apart.

Start at `tokens`, which cuts any line into words and figures. On one side, `listing` finds the
run's rows and tables; `inputs` marks what only echoes the deck, and `wording` knows what else the
program could print. On the other, `paper` undoes the file's folding and carriage control, `system`
takes out the computer's own lines, and `transcript` holds the rest. Both keep their text in
`lines`. `furniture` tells a page header from results. `errata` and `spans` read what the user adds.
"""

"""What a program is built from: its contract, faults, guards, house-style cards and tables.

Read `contract` first: it is all that the runner and a program know of each other. A program reads
its cards with `house_style`, refuses impossible data with `guards`, and picks between original and
mended figures with `faults`. A new listing is set with `tabulate` and `scores`. `punching` helps to
make its deck from a table, and `drafting` from a printout.
"""

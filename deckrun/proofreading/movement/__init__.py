"""Which figures of a listing rest on rounding, or on the clock.

`spread` compares the listing with those of varied runs, and learns how far each figure moved.
`allowance` then finds the figures of a transcript that differ by no more than that allows.
"""

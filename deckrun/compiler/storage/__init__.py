"""What each name is, and where it lies.

All of a job's variables lie in one block of the machine's own words, and every one is static.
So COMMON, EQUIVALENCE, dummies declared A(1) and text held in reals need no special case.
`scope` gathers a routine's declarations, `layout` gives its names their addresses, and `data`
works out what DATA puts there, with the bytes of its `constants`.
"""

"""Verify a run: its bytes against a golden, or its figures against a historical printout.

`check` is the simple half: it runs a deck, and `difference` says where the listing leaves its
golden. For a proof, start at `proving`. It reads the `printout`, runs the deck, and hands both to
the package `proofreading`, with the `phrases` that the program could have printed. `proof_report`
and `proof_page` show the result. `recovery` drafts a deck from a printout and proves it, and
`explanation` judges what still differs.
"""

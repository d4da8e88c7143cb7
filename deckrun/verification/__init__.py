"""Evidence: bytes against goldens, and figures against historical printouts.

`check` is the simple half: it runs a deck, and `difference` says where the listing leaves its
golden. For a proof, start at `proving`. It reads the `printout`, runs the deck, and hands both to
the package `proof`, with the `phrases` that the program could have printed. `proof_report` and
`proof_page` show the result. `recovery` drafts a deck from a printout and proves it, and
`explanation` judges what still differs. `outcomes` holds a public class.
"""

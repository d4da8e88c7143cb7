"""Stage 4. Differences, errata and the weight of the evidence give the verdict.

Start at `verdict`, which runs all four stages and applies the rule. `evidence` says whether enough
digits have matched, and `last_places` whether the differences are only rounding. `outcome` holds
the public classes.
"""

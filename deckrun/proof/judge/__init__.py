"""Stage 4. Differences, errata and the weight of the evidence give the verdict."""

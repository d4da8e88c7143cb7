"""Stage 2. Each line of the transcript gets a place in the listing, or none.

Start at `search`. It first lets `copies` place the lines that are exact. For each other line,
`candidates` looks up likely places in the `index`, and `score` says how well each fits. `settle`
then places what the search has left.
"""

"""Stage 2. Each line of the transcript gets a position in the listing, or none.

Start at `search`. It first lets `anchors` place the runs of lines that are exact. For each other
line, `candidates` looks up likely positions in the inverted `index`, and `score` says how well each
fits. `settle` then places what the search has left.
"""

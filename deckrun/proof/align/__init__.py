"""Stage 2. Each line of the transcript gets a place in the listing, or none."""

"""Stage 3. What differs between a line and its place: figures, signs, words, setting."""

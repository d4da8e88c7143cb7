"""The programs, one package each, and what they have in common."""

"""The six programs, one package each."""

"""Stage 1. Text becomes lines of words and figures; what is no result is told apart."""

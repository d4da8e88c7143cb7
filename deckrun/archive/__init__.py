"""Evidence: bytes against goldens, and figures against historical printouts."""

"""Mathematics that several programs share, in a fixed order of operations."""

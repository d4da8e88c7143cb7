"""Take decks through their programs: the registry, the runner, outputs and batches."""

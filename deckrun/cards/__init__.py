"""From a file as people save it to cards that know where they came from."""

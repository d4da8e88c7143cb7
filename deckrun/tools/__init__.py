"""What the commands do with decks, short of comparing them: render, batch, explain, punch."""

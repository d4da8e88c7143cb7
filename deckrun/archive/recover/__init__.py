"""From a TREND or WINTERS printout back to the deck that printed it."""

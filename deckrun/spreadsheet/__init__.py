"""From a table as a spreadsheet saves it to one series of exact decimal values."""

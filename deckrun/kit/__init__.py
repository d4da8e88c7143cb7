"""What a program is built from: its contract, faults, guards, house-style cards and tables."""

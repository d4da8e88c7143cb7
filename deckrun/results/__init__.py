"""What a run found, described once, and the JSON, CSV and plots that are made from that."""

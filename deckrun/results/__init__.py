"""What a run found, described once, and the JSON, CSV and plots that are made from that.

A program describes a case in the terms of `model`: inputs, single values, tables and charts. Read
that first. `json_output` and `csv_output` stream the cases as they come. `plot` draws the charts,
and `plot_settings` keeps the user's own matplotlib settings out of them.
"""

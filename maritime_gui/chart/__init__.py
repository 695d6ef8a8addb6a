"""The chart, with one file for each layer."""

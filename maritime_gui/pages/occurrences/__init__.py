"""The Occurrences page."""

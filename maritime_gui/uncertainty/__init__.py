"""The Uncertainty page, and its tables and sentences, which need no Qt."""

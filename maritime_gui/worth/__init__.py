"""Which measures are worth it: their pages, and their tables and sentences, which need no Qt."""

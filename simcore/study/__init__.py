"""The study on disk: its settings and cases, and opening and saving it."""

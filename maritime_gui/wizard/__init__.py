"""The New study wizard."""

"""What leaves Searoom."""

"""The statistics of expert judgment. They know nothing of ships."""

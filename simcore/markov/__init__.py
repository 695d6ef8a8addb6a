"""Rates and probabilities from yearly counts of occurrences (the Markov paper). Nothing here knows of ships."""

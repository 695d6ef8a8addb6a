"""The replay, which turns traffic into scenarios: facts about each minute, with no judgment in them."""

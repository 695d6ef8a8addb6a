"""The Occurrences page. Only `tables` is free of Qt."""

"""From a user's files to a study, and edits to a study's data."""

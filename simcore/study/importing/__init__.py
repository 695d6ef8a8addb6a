"""Making a study from a port's own files."""

"""Files in, plain tables out."""

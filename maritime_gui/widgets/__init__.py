"""Forms, tables and other parts that the pages share."""

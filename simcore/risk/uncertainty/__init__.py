"""How sure a result is: Truth section 3."""

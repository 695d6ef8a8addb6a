"""Slides: `composing` chooses what each says, and `powerpoint` sets them."""

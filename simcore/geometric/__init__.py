"""Pedersen's method, as IALA's IWRAP uses it, on the real tracks: accidents are candidates times causation."""

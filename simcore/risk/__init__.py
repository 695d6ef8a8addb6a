"""Judgment applied to scenarios: attributes, incidents, accidents, calibration, outflow and uncertainty."""

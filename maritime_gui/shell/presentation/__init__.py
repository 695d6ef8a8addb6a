"""Presenting to a room: saved scenes, full screen."""

"""The open document, the values computed from it, background jobs and playback."""

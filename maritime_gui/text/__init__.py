"""Tables and sentences for the window, the commands and the report alike. Nothing here imports Qt."""

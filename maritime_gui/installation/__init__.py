"""This copy of Searoom and the machine that it is on. Nothing here imports Qt until it must."""

"""The water: projection, grid, shore, zones, currents and weather."""

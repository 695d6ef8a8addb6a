"""One folder for each page, named as its tab is. A page shows results, computes nothing, and imports no other page."""

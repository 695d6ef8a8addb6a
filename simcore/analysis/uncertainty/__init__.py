"""Running the uncertainty of a study: its replications, here or on a cluster, and its draws."""

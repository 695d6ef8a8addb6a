"""The study file, its cases, the workflow that runs them, and the cache."""

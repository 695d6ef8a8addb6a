"""The window's pages and panels. Each shows a simcore result and computes nothing."""

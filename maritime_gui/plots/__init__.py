"""Plots. Each shows a simcore result and computes nothing."""

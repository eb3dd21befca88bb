"""Damped harmonic pursuit, and its baselines."""

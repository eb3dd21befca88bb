"""Matching pursuit along the perceptual gradient, and its baselines."""

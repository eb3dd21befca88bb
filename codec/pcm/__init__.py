"""Sample handling: checks, scaling, mixing down, resampling and blocks."""

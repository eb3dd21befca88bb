"""Training the enhancer. It needs the `train` extra; docs/training.md has the method."""

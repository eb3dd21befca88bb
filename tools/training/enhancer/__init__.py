"""Training the enhancer. It needs the `train` extra; docs/enhancer.md has the method."""

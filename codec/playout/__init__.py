"""From format 2's parts to samples at a listener's rate and channels, through the enhancer or not."""

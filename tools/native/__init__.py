"""What the C library in native/ needs from Python: its generated sources, and the mutation run."""

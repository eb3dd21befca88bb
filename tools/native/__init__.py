"""What the C decoder in native/ needs from Python: its tables, and the mutation run."""

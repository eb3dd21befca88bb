"""Format 2: what its packets add round the frames of `format/`. Start at `packet.py`."""

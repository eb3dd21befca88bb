"""Changing a voice's speed and pitch."""

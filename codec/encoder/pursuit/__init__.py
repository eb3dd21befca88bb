"""The matching pursuit, which chooses a frame's atoms."""

"""From samples to packets. Free to change, since the format says only how packets decode. Start at pipeline.py."""

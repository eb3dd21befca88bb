"""Looking inside a stream without decoding it, for `ringlet.frames`, the trace and the plot. Start at `files.py`."""

"""From samples to a frame's header and its residual. None of it depends on the frame's bits."""

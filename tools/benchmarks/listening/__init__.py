"""A blind listening test after MUSHRA (ITU-R BS.1534), as one web page."""

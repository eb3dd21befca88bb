"""`Encoder` and `Decoder`, which work a frame at a time, as a call needs."""

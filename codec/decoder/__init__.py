"""From a parsed packet to samples: synthesis, noise filling, CNG and PLC. Its output is frozen by the format."""

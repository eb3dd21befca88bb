"""What docs/format.md specifies of a packet, a module to a coding tool. Frozen: a change here is a new format."""

"""Converting one file, a pipe or a whole folder."""

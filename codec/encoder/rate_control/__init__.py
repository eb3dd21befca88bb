"""How many bytes each frame gets: in a file, in a call, and in a cut."""

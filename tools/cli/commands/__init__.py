"""One module to a verb of the command line."""

"""Sinusoids plus noise under a window that follows the pitch."""

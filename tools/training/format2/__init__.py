"""Trains the tables that format 2 adds."""

"""Whole files, block by block, in memory that does not grow with their length.

Each `*_stream` function checks what it can at once, and does the work as its result is iterated.
"""

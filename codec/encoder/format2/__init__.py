"""The encoder of format 2. It has format 1's analysis, pursuit and rate control. Start at `calls.py`."""

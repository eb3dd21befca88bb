"""The learned enhancer, which follows the decoder and is no part of the format. Start at pipeline.py."""

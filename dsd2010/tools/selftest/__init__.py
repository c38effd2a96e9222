"""A guided test of each pin of a board, over USB."""

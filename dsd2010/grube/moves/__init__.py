"""Turns requests into moves of the bridge, and knows how each one ended."""

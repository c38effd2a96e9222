"""Sees the marks and the magnet, and knows where the bridge is."""

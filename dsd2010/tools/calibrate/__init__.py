"""Finds the bridge's sensor and motor settings by trying them, over RS232."""

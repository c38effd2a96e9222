"""In a build, this file holds all that `main.py` imports after it, linked into one module.

That halves the time to start and saves a sixth of the heap in use. Without this import, the same
firmware runs from its single modules.
"""

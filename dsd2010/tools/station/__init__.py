"""A spare Pico as a command station."""

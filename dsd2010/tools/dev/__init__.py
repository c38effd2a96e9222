"""The project's own upkeep: campaigns, pictures and reference tables."""

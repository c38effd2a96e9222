"""What several commands share. It is no command itself."""

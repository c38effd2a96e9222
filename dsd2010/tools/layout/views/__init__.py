"""What `dsd sim` shows in its terminal."""

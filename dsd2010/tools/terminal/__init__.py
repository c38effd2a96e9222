"""What the commands that run for long need from the operating system: signals, terminals, the clock."""

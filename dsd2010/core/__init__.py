"""What the boards share: wire formats, registers, settings tables, storage and time. No hardware."""

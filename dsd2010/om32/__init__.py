"""The OM32 output board: 32 dimmable outputs for relays, signals and lamps."""

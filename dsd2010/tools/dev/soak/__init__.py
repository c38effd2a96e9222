"""Seeded safety campaigns on the virtual table. docs/safety.md says what each one shows."""

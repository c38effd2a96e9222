"""The campaign `aligned`: no output may say "ready" unless a locomotive can drive. See docs/safety.md."""

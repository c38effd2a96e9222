"""Adapters for neighbouring systems: DTC, OM32 and SFR."""

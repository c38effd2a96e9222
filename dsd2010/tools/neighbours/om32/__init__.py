"""The OM32 on the host: its commands by name, the virtual board, and the virtual depot."""

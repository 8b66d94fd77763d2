"""Every component at a glance: its risk, and what is still assumed of it."""

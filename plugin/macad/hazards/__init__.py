"""Fault trees tied to components: criteria derived from them, and hazards fed by the records."""

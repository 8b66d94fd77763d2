"""Keeping the stored proposals up to date with the host."""

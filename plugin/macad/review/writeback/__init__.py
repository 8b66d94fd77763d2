"""Carrying a decision to the host: written by us, or entered by hand from the change sheet."""

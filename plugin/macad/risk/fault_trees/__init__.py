"""Fault trees: read from text, solved exactly on decision diagrams, and simulated."""

"""How figures and sentences are put to a planner."""

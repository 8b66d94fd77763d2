"""A planner's decision on a proposal, and the limits that it is held to."""

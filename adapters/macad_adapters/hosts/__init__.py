"""A module or a folder for each kind of host."""

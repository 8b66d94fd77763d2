"""One component on its assets: its modes, the tasks in force, its grid and its limits."""

"""Reading, checking and running the rule files."""

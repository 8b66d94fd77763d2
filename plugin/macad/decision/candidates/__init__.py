"""What Python offers the rules: a shorter or longer interval, an inspection, a stop."""

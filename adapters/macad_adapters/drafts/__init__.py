"""First guesses at a source's settings and terms, for `macad init`."""

"""`macad rules`: the rules in force in words, their examples, and a change tried first."""

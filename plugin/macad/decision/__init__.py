"""Measuring a case, offering intervals, and running the rules that choose among them."""

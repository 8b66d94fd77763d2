"""The advice on a component, put into words and figures."""

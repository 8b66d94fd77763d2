"""The array types and the base of typed results, which every layer uses."""

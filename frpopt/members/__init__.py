"""Members: their generators, and their critical sections under load."""

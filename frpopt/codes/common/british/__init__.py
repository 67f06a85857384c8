"""What the IStructE guidance of 1999 asks alike of buildings and of bridges.

A reference that starts with B is to its Part B (BS 8110), and one with C to Part C (BS 5400-4).
"""

"""The parent codes' bending rules for steel bars, none of them checked against its text.

A parent's module offers the check `flexure` and the function `axis_used` (see `steel.Parent`).
"""

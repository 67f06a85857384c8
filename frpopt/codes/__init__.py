"""Design codes: one package for each, and the types that they share.

A package holds clause functions (`@clause`) and the checks built from them (`@check`). Its factors
are in `configs/codes/`.
"""

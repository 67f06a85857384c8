"""Beams and columns of new frames that resist earthquakes (12.7).

`seismic_hazard` marks a member with FRP bars, and `ductility_class` one with steel bars.
"""

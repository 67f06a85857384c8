"""Clause 11, strengthening with bonded FRP, and the seismic retrofit of 12.5 and 12.6."""

"""ACI 440.1R-15, from secondary sources; not checked against the standard."""

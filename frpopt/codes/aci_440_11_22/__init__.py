"""ACI CODE-440.11-22, from secondary sources; not checked against the standard."""

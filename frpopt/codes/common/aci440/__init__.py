"""What ACI 440.1R-15 and ACI CODE-440.11-22 share; not checked against either text."""

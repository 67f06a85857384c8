"""Section equilibrium, stress-strain laws, cracked sections and beam statics; no design code."""

"""CSA S806-12: buildings with fibre-reinforced polymers."""

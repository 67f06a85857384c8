"""Study files: their keys, and everything that they name."""

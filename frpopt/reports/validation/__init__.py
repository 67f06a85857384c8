"""A validation for the terminal (`text`) and as a page (`report`, which loads matplotlib)."""

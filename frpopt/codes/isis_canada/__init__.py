"""The design method of ISIS Canada (Design Manual 3), as lecture slides on it give it."""

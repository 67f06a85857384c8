"""Test against prediction: screening, statistics, and the model errors fitted to them."""

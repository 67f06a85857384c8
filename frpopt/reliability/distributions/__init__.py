"""Random variables with array parameters, each defined by its map from a standard normal."""

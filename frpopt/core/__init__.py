"""What every layer shares: array types, errors, and the member record with its columns."""

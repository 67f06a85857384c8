"""The report of a validation. The terminal needs only `tables` and `text`, and no matplotlib."""

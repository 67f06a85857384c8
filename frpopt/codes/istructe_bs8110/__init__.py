"""The IStructE guidance of 1999, Part B: its changes to BS 8110, for buildings."""

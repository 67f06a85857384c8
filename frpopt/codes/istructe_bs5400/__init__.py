"""The IStructE guidance of 1999, Part C: its changes to BS 5400-4, for bridges."""

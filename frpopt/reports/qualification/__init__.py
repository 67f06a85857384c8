"""A qualification as tables and files (`files`), and as a page (`report`, with matplotlib)."""

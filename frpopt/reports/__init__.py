"""From results to figures, pages and tables.

Each kind of study has a module here, named after it, with `summary(result) -> DataFrame`,
`fill(page, result)`, and optionally `files(result)`: further tables by file name.
"""

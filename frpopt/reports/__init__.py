"""From results to figures, pages and tables.

Each kind of study has a package here, named after it (a module, if it is short). It offers
`summary(result) -> DataFrame`, `fill(page, result)`, and optionally `files(result)`: further
tables by file name. Within it, `findings` has the sentences, `figures` the figures, and `tables`
the frames that both work from.
"""

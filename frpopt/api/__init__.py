"""The jobs that Python and the command line share: files in, analysis, files out."""

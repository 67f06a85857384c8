"""Codes that users add: reading their files, vetting their checks, and building the codes."""

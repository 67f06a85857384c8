"""Pieces that several codes share: a member as a section, and the parent codes' rules."""

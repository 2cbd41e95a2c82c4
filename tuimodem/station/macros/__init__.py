"""Macros: their tags, their file, and what running one does."""

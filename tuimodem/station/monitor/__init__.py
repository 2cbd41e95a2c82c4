"""Finds, names and reads every signal in a band."""

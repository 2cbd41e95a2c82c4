"""RTTY."""

"""PACKET."""

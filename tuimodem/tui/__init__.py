"""The screen. It knows the station only by its messages."""

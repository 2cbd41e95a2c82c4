"""The ways to key a transmitter."""

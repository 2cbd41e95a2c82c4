"""Streaming signal-processing blocks that know no mode."""

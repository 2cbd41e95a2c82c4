"""The blocks of a software radio, from I/Q samples to sound."""

"""A software radio that makes an I/Q source look like a sound card."""

"""From typed text to a keyed radio, and safely back."""

"""A simulated band, with a station that answers."""

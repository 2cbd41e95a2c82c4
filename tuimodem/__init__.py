"""An amateur-radio digital modem for the terminal."""

__version__ = "0.1.0"

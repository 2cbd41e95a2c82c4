"""An amateur-radio digital modem for the terminal.

The names in `__all__` are the public API. The modules below this one may change.
"""

from typing import TYPE_CHECKING

from tuimodem.errors import ModemError

if TYPE_CHECKING:
    from tuimodem.api import Decoded, Decoder, decode_file, encode

__all__ = ["Decoded", "Decoder", "ModemError", "decode_file", "encode"]
__version__ = "0.1.0"


def __getattr__(name: str) -> object:
    """Loads numba only when the API is used, so that the command starts quickly."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from tuimodem import api

    return getattr(api, name)

"""Loads PortAudio and finds sound cards by name."""

import contextlib
import re
import threading
import weakref
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tuimodem.errors import ModemError

DEFAULT = "default"
_ALSA_NUMBER = re.compile(r" \(hw:(\d+),\d+\)$")  # changes from boot to boot

_lock = threading.RLock()
_streams: "weakref.WeakSet[Any]" = weakref.WeakSet()


@dataclass(frozen=True)
class Card:
    index: int
    name: str
    inputs: int
    outputs: int
    rate_hz: float

    @property
    def lasting_name(self) -> str:
        return _ALSA_NUMBER.sub("", self.name)


def load() -> Any:
    """The sounddevice module."""
    try:
        import sounddevice
    except OSError as error:
        raise ModemError(
            "sound cards need the PortAudio library; install it (`apt install libportaudio2`)"
        ) from error
    return sounddevice


def cards() -> list[Card]:
    """The cards that are there now, or when the oldest open stream was opened."""
    sounddevice = load()
    with _lock:
        if all(stream.closed for stream in _streams):
            # PortAudio lists devices only when it starts, and a restart would kill open streams.
            sounddevice._terminate()
            sounddevice._initialize()
        return [
            Card(
                found["index"],
                found["name"],
                found["max_input_channels"],
                found["max_output_channels"],
                found["default_samplerate"],
            )
            for found in sounddevice.query_devices()
        ]


def find_device(name: str, output: bool) -> Card:
    """The one card that is called `name` or has it in its name. It never falls back on another."""
    side = "output" if output else "input"
    usable = [card for card in cards() if (card.outputs if output else card.inputs)]
    wanted = name.strip().lower() or DEFAULT
    if wanted == DEFAULT:
        found = [card for card in usable if card.index == load().default.device[output]]
    else:
        lasting = _ALSA_NUMBER.sub("", wanted)
        found = (
            [card for card in usable if card.name.lower() == wanted]
            or [card for card in usable if card.lasting_name.lower() == lasting]
            or [card for card in usable if wanted in card.name.lower()]
        )
    if len({card.name for card in found}) > 1:
        names = ", ".join(repr(card.name) for card in found)
        raise ModemError(f"{name!r} fits several sound cards ({names}); give more of the name")
    if not found or _renumbered(found[0]):
        raise ModemError(
            f"no free sound card {side} is called {name or DEFAULT!r}; see `tuimodem devices`"
        )
    return found[0]


def _renumbered(card: Card) -> bool:
    """Whether ALSA has given the card's number to another since PortAudio listed it."""
    if number := _ALSA_NUMBER.search(card.name):
        with contextlib.suppress(OSError):
            present = Path("/proc/asound/cards").read_text(errors="replace")
            model = re.escape(card.name.partition(":")[0])
            return not re.search(rf"^ *{number[1]} \[.* - {model}", present, re.MULTILINE)
    return False


def open_stream(name: str, output: bool, **options: Any) -> Any:
    """A float32 stream at the card's own rate, in stereo if it has that; not yet started."""
    sounddevice = load()
    with _lock:
        card = find_device(name, output)
        kind = sounddevice.OutputStream if output else sounddevice.InputStream
        channels = min(2, card.outputs if output else card.inputs)
        try:
            stream = kind(card.rate_hz, device=card.index, channels=channels, **options)
        except sounddevice.PortAudioError as error:
            raise ModemError(
                f"cannot open sound card {card.name!r}: {error.args[0]}; is another program on it?"
            ) from error
        _streams.add(stream)
    return stream


def start(stream: Any, name: str) -> None:
    try:
        stream.start()
    except load().PortAudioError as error:
        stream.close()
        raise ModemError(f"cannot start sound card {name!r}: {error.args[0]}") from error

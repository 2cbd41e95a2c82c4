"""The jig through which every mode is tested."""

import itertools

from rapidfuzz.distance import Levenshtein

from tuimodem.modes.base import DEFAULT_SQUELCH
from tuimodem.modes.listener import Listener
from tuimodem.modes.table import find_mode
from tuimodem.modes.transmitter import modulate

RATE = 8000


def send(mode, text, freq_hz=1000, rate_hz=RATE, **options):
    return modulate(find_mode(mode), text, rate_hz, freq_hz, options)


def pieces(samples, sizes):
    """`samples` cut into blocks whose sizes cycle through `sizes`."""
    start = 0
    for size in itertools.cycle(sizes):
        if start >= len(samples):
            return
        yield samples[start : start + size]
        start += size


def hear(
    mode, audio, freq_hz=1000, rate_hz=RATE, squelch=DEFAULT_SQUELCH, sizes=(8192,), **options
):
    listener = Listener(find_mode(mode), rate_hz, freq_hz, options, squelch)
    return [c for block in pieces(audio, sizes) for c in listener.feed(block)] + listener.flush()


def text_of(copies):
    return "".join(copy.text for copy in copies)


def error_rate(sent, copied, strays=40):
    """Edits per character sent; up to `strays` characters before and after the over are free."""
    sent, copied = " ".join(sent.split()), " ".join(copied.split())
    start = min(range(strays + 1), key=lambda n: Levenshtein.distance(sent, copied[n:]))
    rest = copied[start:]
    ends = range(max(0, len(rest) - strays), len(rest) + 1)
    return min(1.0, min(Levenshtein.distance(sent, rest[:end]) for end in ends) / len(sent))

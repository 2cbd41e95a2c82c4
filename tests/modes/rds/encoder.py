"""An RDS encoder written from the standard. It shares no code with the receiver."""

import numpy as np

RATE = 171_000  # 144 samples a bit
OFFSETS = {"A": 0b0011111100, "B": 0b0110011000, "C": 0b0101101000, "c": 0b1101010000}
OFFSETS["D"] = 0b0110110100
PI, PTY = 0xD3C2, 10


def block_bits(data, place):
    register = 0
    bits = [data >> n & 1 for n in range(15, -1, -1)]
    for bit in bits:
        feedback = bit ^ register >> 9
        register = register << 1 & 0x3FF ^ (0b0110111001 if feedback else 0)
    return bits + [(register ^ OFFSETS[place]) >> n & 1 for n in range(9, -1, -1)]


def group(kind, low_bits, third, fourth, version_b=False, pi=PI):
    second = kind << 12 | version_b << 11 | PTY << 5 | low_bits
    words = (pi, second, pi if version_b else third, fourth)
    places = "ABcD" if version_b else "ABCD"
    return [bit for pair in zip(words, places, strict=True) for bit in block_bits(*pair)]


def words(text):
    return np.frombuffer(text, ">u2").tolist()


def name_groups(name, **options):
    return [group(0, n, 0xE0CD, pair, **options) for n, pair in enumerate(words(name))]


def text_groups(text, flag=0, version_b=False):
    if version_b:
        return [group(2, flag << 4 | n, 0, pair, True) for n, pair in enumerate(words(text))]
    pairs = words(text)
    return [group(2, flag << 4 | n, *pairs[2 * n : 2 * n + 2]) for n in range(len(pairs) // 2)]


def clock_group(day, hour, minute, half_hours):
    fourth = (hour & 15) << 12 | minute << 6 | (half_hours < 0) << 5 | abs(half_hours)
    return group(4, day >> 15, (day & 0x7FFF) << 1 | hour >> 4, fourth)


def subcarrier(bits, offset_hz=0.0):
    """The signal at 57 kHz, with a mean power of 1."""
    levels = np.cumsum(np.ravel(bits)) % 2 * 2.0 - 1
    impulses = np.zeros((len(levels) + 8, 144))
    impulses[4:-4, 0], impulses[4:-4, 72] = levels, -levels
    f = np.fft.rfftfreq(impulses.size, 1 / RATE) / 1187.5
    shaped = np.fft.irfft(np.fft.rfft(impulses.ravel()) * np.cos(np.pi * f / 4) * (f < 2))
    signal = shaped * np.cos(2 * np.pi * (57_000 + offset_hz) * np.arange(len(shaped)) / RATE + 1)
    return signal / signal.std()

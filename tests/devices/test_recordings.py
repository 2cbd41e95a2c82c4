"""Recordings as people have them give the same copy as a clean one."""

import contextlib
import io
import os
import struct
import threading

import numpy as np
import pytest
import soundfile as sf
from hypothesis import given
from hypothesis import strategies as st

import tuimodem
from tests.support.signals import pieces, send
from tuimodem.devices.mono import Mono
from tuimodem.devices.recording import Recording
from tuimodem.devices.source import SourceSpec
from tuimodem.errors import ModemError

TEXT = "cq de KD9XQT pse k"


def over(rate_hz=8000):
    signal = np.pad(send("bpsk63", TEXT, 1000, rate_hz), rate_hz // 2)
    return 0.4 * signal + np.random.default_rng(1).normal(0, 0.02, len(signal))


def copy_of(path):
    return "".join(event.text for event in tuimodem.decode_file(path, "bpsk63", 1000))


def file_bytes(audio, rate_hz=8000, format="WAV", subtype=None):
    sf.write(buffer := io.BytesIO(), audio, rate_hz, subtype, format=format)
    return buffer.getvalue()


def samples_of(name, **details):
    with contextlib.closing(Mono(Recording(SourceSpec(str(name), **details)))) as source:
        blocks = [source.read(1000)]
        while len(blocks[-1]):
            blocks.append(source.read(1000))
    return np.concatenate(blocks)


@pytest.mark.parametrize(
    ("format", "subtype", "rate_hz"),
    [
        *(("WAV", s, 8000) for s in ("PCM_U8", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW")),
        *(("WAV", "PCM_16", rate_hz) for rate_hz in (4000, 7119, 11025, 192000)),
        ("WAVEX", "PCM_24", 48000),
        ("RF64", "PCM_16", 8000),
        ("FLAC", None, 44100),
        ("OGG", None, 22050),
        ("MP3", None, 24000),
        ("AU", None, 9600),
    ],
)
def test_formats_and_rates_under_any_name(tmp_path, format, subtype, rate_hz):
    path = tmp_path / "señal de anoche.TXT"
    path.write_bytes(file_bytes(over(rate_hz), rate_hz, format, subtype))
    assert copy_of(path) == TEXT


def other_channel(audio):
    hum = 0.5 * np.sin(2 * np.pi * 50 / 8000 * np.arange(len(audio)))
    return hum + np.random.default_rng(2).normal(0, 0.1, len(audio))


def with_nans(audio):
    audio[[100, 9000, 9001]] = np.nan, np.inf, -np.inf
    return audio


SPOILERS = {
    "left": lambda x: np.c_[x, 0 * x],
    "right": lambda x: np.c_[0 * x, x],
    "both": lambda x: np.c_[x, x],
    "opposite": lambda x: np.c_[x, -x],
    "hum and hiss on the left": lambda x: np.c_[other_channel(x), x],
    "third of four": lambda x: np.c_[0 * x, 0 * x, x, 0 * x],
    "very quiet": lambda x: x * 1e-6,
    "at the scale of integers": lambda x: x * 32768,
    "clipped": lambda x: np.clip(30 * x, -1, 1),
    "faint on a DC offset": lambda x: x / 5000 + 0.6,
    "not numbers": with_nans,
    "digital silence": lambda x: np.pad(x, 40000),
}


@pytest.mark.parametrize("name", SPOILERS)
def test_spoilt_audio(tmp_path, name):
    sf.write(path := tmp_path / "a.wav", SPOILERS[name](over()), 8000, "FLOAT")
    assert copy_of(path) == TEXT


def sized(data, size):
    return data[:40] + struct.pack("<I", size) + data[44:]


HEADERS = {
    "size zero": lambda d: sized(d, 0),
    "size too small": lambda d: sized(d, 2000),
    "size too large": lambda d: sized(d, 0x7FFFF000),
    "size unknown": lambda d: sized(d, 0xFFFFFFFF),
    "odd chunk before": lambda d: d[:12] + b"bext\3\0\0\0abc\0" + d[12:],
    "chunk after": lambda d: d + b"LIST\x08\0\0\0INFOabcd",
    "ID3 tag after": lambda d: d + b"ID3\3\0\0\0\0\0\0",
    "cut inside a sample": lambda d: sized(d, len(d)) + b"\1",
}


@contextlib.contextmanager
def dribbled(path, data):
    """A pipe whose writes split samples."""
    os.mkfifo(path)

    def write():
        with path.open("wb", buffering=0) as pipe, contextlib.suppress(BrokenPipeError):
            for piece in pieces(data, (1, 7, 333)):
                pipe.write(piece)

    threading.Thread(target=write, daemon=True).start()
    yield path


@pytest.mark.parametrize("name", HEADERS)
def test_headers_in_files_and_on_pipes(tmp_path, name):
    clean = file_bytes(over())
    wanted = sf.read(io.BytesIO(clean), dtype="float32")[0]
    (path := tmp_path / "a.wav").write_bytes(HEADERS[name](clean))
    assert np.array_equal(samples_of(path), wanted)
    with dribbled(tmp_path / "pipe", path.read_bytes()) as pipe:
        assert np.array_equal(samples_of(pipe), wanted)


def test_headerless_samples_on_a_pipe(tmp_path):
    audio = over().astype("<f4")
    with dribbled(tmp_path / "pipe", audio.tobytes()) as pipe:
        assert np.array_equal(samples_of(pipe, format="f32", rate_hz=8000), audio)


@pytest.mark.parametrize("format", ["WAV", "FLAC", "OGG", "MP3", "AU"])
def test_a_cut_off_file_gives_what_it_has(tmp_path, format):
    data = file_bytes(np.tile(over(), 4), format=format)
    (path := tmp_path / "cut").write_bytes(data[: len(data) * 2 // 3])
    assert copy_of(path).startswith(TEXT)


@pytest.mark.parametrize(
    ("data", "cure"),
    [
        (b"", "empty"),
        (file_bytes(np.zeros(0)), "empty"),
        (b"Dear diary, no sound today. " * 40, "--format and --rate"),
        (b"\0\0\0\x20ftypM4A " + bytes(100), "M4A; convert it"),
        (file_bytes(np.zeros(100))[:30], "header"),
        (file_bytes(np.zeros(100), 2000), "resample"),
        (file_bytes(np.zeros((100, 2)), 2_400_000), "--iq"),
        (file_bytes(np.zeros((10, 65))), "65 channels"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_names_its_cure(tmp_path, capfd, data, cure):
    (path := tmp_path / "a.mp3").write_bytes(data)
    with pytest.raises(ModemError, match=cure):
        samples_of(path)
    assert capfd.readouterr().err == ""


@given(st.dictionaries(st.integers(0, 59), st.integers(0, 255), max_size=6), st.integers(0, 500))
def test_any_damaged_header_is_read_or_refused(tmp_path, damage, length):
    data = bytearray(file_bytes(np.linspace(-1, 1, 100), subtype="FLOAT"))
    for at, byte in damage.items():
        data[at] = byte
    (path := tmp_path / "a.wav").write_bytes(data[:length])
    with contextlib.suppress(ModemError):
        assert np.isfinite(samples_of(path)).all()

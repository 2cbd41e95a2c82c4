"""Off-air recordings and Fldigi's transmissions, with default settings, through the public API."""

import json

import pytest

import tuimodem
from tests.support.programs import shared
from tuimodem.cli.flags import mode_options
from tuimodem.cli.parser import parse


def test_every_off_air_recording():
    folder, missed = shared("offair"), []
    for case in json.loads((folder / "index.json").read_text()):
        args = parse(["decode", case["file"], *case["args"].split()])
        path = folder / case["file"]
        copy = list(tuimodem.decode_file(path, args.mode, args.freq, **mode_options(args)))
        text = "".join("".join(event.text for event in copy).split())
        missed += [want for want in case.get("expect", ()) if "".join(want.split()) not in text]
        if sum(event.frame is not None for event in copy) < case.get("frames", 0):
            missed.append(case["file"])
    assert missed == []


@pytest.mark.parametrize(
    "name",
    [
        "bpsk31",
        "qpsk31",
        "bpsk63",
        "rtty",
        "cw",
        "bpsk125",
        "bpsk250",
        "qpsk63",
        "qpsk125",
        "bpsk31-utf8",
    ],
)
def test_fldigi_s_transmissions_without_an_error(name):
    folder = shared("yardstick/masters")
    freq_hz = json.loads((folder / "index.json").read_text())["carrier_hz"][name]
    copy = tuimodem.decode_file(folder / f"{name}.flac", name.partition("-")[0], freq_hz)
    heard, sent = "".join(event.text for event in copy), (folder / f"{name}.txt").read_text()
    # An underrun in that recording took a whole symbol out of its first character.
    start = 1 if name == "bpsk250" else 0
    assert heard[start:].split() == sent[start:].split()

import contextlib
import json

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from tests.sdr.air import CENTER, level_db, listen, noise, pitch_hz, radio_on, tone
from tuimodem.devices.sdr import sigmf
from tuimodem.devices.sdr.detect import is_iq
from tuimodem.devices.sdr.iq_file import IqFile
from tuimodem.devices.sdr.names import Hints, hints
from tuimodem.devices.sdr.packing import pack
from tuimodem.devices.source import SourceSpec
from tuimodem.errors import ModemError
from tuimodem.station.commands import Scan, SetDial, SetRadio
from tuimodem.station.radio.radio import Radio

RATE = 96_000
STORED = {
    "cu8": np.array([192, 96], "u1"),
    "cs8": np.array([64, -32], "i1"),
    "cs16": np.array([16384, -8192], "<i2"),
    "cf32": np.array([0.5, -0.25], "<f4"),
}


@pytest.mark.parametrize("format", STORED)
def test_each_headerless_format_is_read_and_written(tmp_path, format):
    path = tmp_path / f"capture.{format.upper()}"
    path.write_bytes(STORED[format].tobytes() * 3 + b"\1")
    assert listen(IqFile(SourceSpec(str(path), rate_hz=RATE))).tolist() == [0.5 - 0.25j] * 3
    assert pack(np.array([0.5 - 0.25j]), format) == STORED[format].tobytes()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("gqrx_20260301_120000_14070000_2400000_fc.raw", Hints("cf32", 2.4e6, 14.07e6)),
        ("dir/SDRSharp_20260301_120000Z_7040000Hz_IQ.wav", Hints(center_hz=7.04e6)),
        ("SDRSharp_20130301_120000Z_144800kHz_IQ.WAV", Hints(center_hz=144.8e6)),
        ("baseband_10140000Hz_12-00-00_01-03-2026.wav", Hints(center_hz=10.14e6)),
        ("SDRSharp_20260301_120000Z_7040000Hz_AF.wav", None),
        ("audio_10140000Hz_12-00-00_01-03-2026.wav", None),
        ("gqrx_20260301_120000_14070000.wav", None),
    ],
)
def test_the_names_that_sdr_programs_give(name, expected):
    assert hints(name) == expected
    assert is_iq(SourceSpec(name)) == bool(expected)


@given(st.text(), st.sampled_from(["", "gqrx_20260301_120000_1_2_fc", "_1.5kHz_IQ", ".cu8"]))
def test_any_name_gives_sound_hints_or_none(text, known):
    found = hints(text + known)
    assert found is None or found.format or 0 <= found.center_hz < 1e19


def test_a_wav_from_sdrsharp_needs_no_flags(tmp_path):
    path = tmp_path / "SDRSharp_20260301_120000Z_7040000Hz_IQ.wav"
    soundfile.write(path, tone(-9000, RATE).view(float).reshape(-1, 2), RATE)
    radio = Radio(SourceSpec(str(path), dial_hz=7_030_000), audio_rate_hz=8000)
    assert pitch_hz(listen(radio), 8000) == 1000


def write_sigmf(folder, data, datatype, captures):
    (folder / "x.sigmf-data").write_bytes(data)
    whole = {"core:datatype": datatype, "core:sample_rate": RATE, "core:version": "1.2.0"}
    captures = [{"core:sample_start": start, "core:frequency": hz} for start, hz in captures]
    (folder / "x.sigmf-meta").write_text(json.dumps({"global": whole, "captures": captures}))


@pytest.mark.parametrize("name", ["x.sigmf-meta", "x.sigmf-data", "x.sigmf"])
def test_sigmf_by_any_of_its_names(tmp_path, name):
    write_sigmf(tmp_path, STORED["cs16"].byteswap().tobytes(), "ci16_be", [(0, 7e6)])
    source = IqFile(SourceSpec(str(tmp_path / name)))
    assert (source.rate_hz, source.center_hz, *listen(source)) == (RATE, 7e6, 0.5 - 0.25j)


def test_the_dial_stays_put_when_a_sigmf_recording_was_retuned(tmp_path):
    samples = np.concatenate((tone(11_000, RATE), tone(-9000, RATE))).astype("c8")
    write_sigmf(tmp_path, samples.tobytes(), "cf32_le", [(0, 7e6), (RATE, 7.02e6)])
    radio = Radio(SourceSpec(str(tmp_path / "x.sigmf"), dial_hz=7.01e6), audio_rate_hz=8000)
    assert [pitch_hz(listen(radio, 1), 8000) for _ in range(2)] == [1000, 1000]
    radio.seek(0.5)
    assert pitch_hz(listen(radio, 0.4), 8000) == 1000


def test_a_recording_is_sigmf_that_holds_the_very_samples(tmp_path):
    path = tmp_path / "in.cu8"
    path.write_bytes(bytes(range(256)) * 100)
    radio = Radio(SourceSpec(str(path), rate_hz=RATE, center_hz=7e6), audio_rate_hz=8000)
    radio.record_iq(tmp_path / "new" / "7.0 MHz")
    listen(radio)
    radio.record_iq(None)
    assert (tmp_path / "new/7.0 MHz.sigmf-data").read_bytes() == path.read_bytes()
    source = IqFile(SourceSpec(str(tmp_path / "new/7.0 MHz.sigmf-meta")))
    assert (source.rate_hz, source.center_hz) == (RATE, 7e6)
    assert pack(listen(source), "cu8") == path.read_bytes()


def test_a_recording_that_cannot_go_on_stops_with_a_warning_and_receiving_does_not(tmp_path):
    radio = radio_on(tmp_path, tone(1000, RATE), RATE)
    (tmp_path / "x.sigmf-meta").mkdir()
    radio.record_iq(tmp_path / "x")
    assert len(listen(radio)) == 8000 and not radio.recording_iq
    assert ["cannot write" in warning for warning in radio.take_warnings()] == [True]


json_values = st.recursive(
    st.none() | st.integers() | st.floats() | st.sampled_from(["cu8", "ci16_le", "rf32_le", ""]),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["core:sample_start", "core:frequency"]), inner)
    ),
    max_leaves=4,
)


@given(json_values, json_values, json_values, st.binary(max_size=3))
def test_any_metadata_is_understood_or_refused(datatype, rate, captures, rubbish):
    whole = {"core:datatype": datatype, "core:sample_rate": rate}
    with contextlib.suppress(ValueError):
        found = sigmf.parse(json.dumps({"global": whole, "captures": captures}).encode() + rubbish)
        assert np.dtype(found.encoding).itemsize in (1, 2)


@pytest.mark.parametrize(
    ("name", "spec", "words"),
    [
        ("a.cu8", {}, "give --rate"),
        ("a.cu8", {"rate_hz": 2.4}, "too low a sample rate"),
        ("a.cu8", {"rate_hz": RATE, "dial_hz": 14.07e6}, "outside the capture.*--center"),
        ("a.cu8", {"rate_hz": RATE, "center_hz": 7e6, "dial_hz": 7.1e6}, "6952000 to 7048000"),
        ("a.cu8", {"rate_hz": RATE, "demod": "nbfm"}, "did you mean 'nfm'"),
        ("a.cu8", {"rate_hz": RATE, "passband_hz": (900, 300)}, "cannot pass"),
        ("missing.cs8", {"rate_hz": RATE}, "No such file"),
        ("mono.wav", {"iq": True}, "two channels"),
        ("a.sigmf-data", {}, "a.sigmf-meta.*--format and --rate"),
        ("b.sigmf-meta", {}, "not SigMF"),
        ("a.sigmf", {}, "tar xf"),
    ],
)
def test_what_cannot_be_opened_gets_a_cause_and_a_cure(tmp_path, name, spec, words):
    for made in ("a.cu8", "a.sigmf-data", "a.sigmf", "b.sigmf-meta"):
        (tmp_path / made).write_bytes(b"\x80" * 100)
    soundfile.write(tmp_path / "mono.wav", np.zeros(100), RATE)
    with pytest.raises(ModemError, match=words):
        Radio(SourceSpec(str(tmp_path / name), **spec), audio_rate_hz=8000)


@pytest.mark.parametrize(
    "command",
    [SetDial(CENTER + RATE, "nfm"), SetDial(float("nan")), SetRadio(demod="x"),
     SetRadio(passband_hz=(0, 1e9)), SetRadio(gain_db=10), Scan(CENTER, CENTER + 1000, 0),
     Scan(CENTER, CENTER + RATE, 1000)],
)  # fmt: skip
def test_a_refused_command_changes_nothing(tmp_path, command):
    radio = radio_on(tmp_path, tone(1000, RATE), RATE)
    before = radio.state(), radio.spec
    with pytest.raises(ModemError):
        radio.apply(command)
    assert (radio.state(), radio.spec) == before
    assert pitch_hz(listen(radio), 8000) == 1000


@pytest.mark.parametrize("demod", ["usb", "sam", "nfm", "wfm"])
def test_silence_and_wild_samples_give_finite_audio_and_the_radio_recovers(tmp_path, demod):
    wild = np.array([np.nan, np.inf, 2e9, -1e38] * 100)
    capture = np.concatenate((np.zeros(RATE // 5), wild, tone(1000, RATE, 0.3)))
    radio = radio_on(tmp_path, capture, RATE, demod=demod, audio_out=str(tmp_path / "out.wav"))
    assert np.isfinite(listen(radio)).all() and np.isfinite(radio.state().signal_dbfs)
    assert radio.waterfall_row()


def test_the_waterfall_shows_the_whole_capture_at_its_radio_frequencies(tmp_path):
    radio = radio_on(tmp_path, tone(-30_000, RATE, 1, 0.01) + noise(RATE, 0.01) + 0.2, RATE)
    assert radio.waterfall_row() is None
    listen(radio, 0.2)
    row = radio.waterfall_row()
    levels = np.frombuffer(row.levels, "u1")
    assert row.rf and len(levels) * row.bin_hz == RATE
    assert row.low_hz + levels.argmax() * row.bin_hz == pytest.approx(CENTER - 30_000, abs=30)
    assert levels.max() > 45 and levels[len(levels) // 2] < 15


def test_each_scan_stops_at_the_next_signal_and_goes_round(tmp_path):
    carriers = tone(-20_300, RATE, 5, 0.003) + tone(31_000, RATE, 5, 0.1)
    radio = radio_on(tmp_path, carriers + noise(5 * RATE, 0.01), RATE, offset_hz=-45_000)
    for carrier_hz in (-20_300, 31_000, -20_300):
        radio.apply(Scan(CENTER - 40_000, CENTER + 40_000, 1000))
        while radio.state().scanning:
            assert len(radio.read(400))
        audio_hz = CENTER + carrier_hz - radio.state().dial_hz
        assert 1500 <= audio_hz <= 2500
        assert level_db(listen(radio, 0.3), audio_hz, 8000) > -53

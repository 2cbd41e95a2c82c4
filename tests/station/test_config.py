import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.programs import ROOT
from tuimodem.errors import ModemError
from tuimodem.modes.table import find_mode
from tuimodem.station.files.config import Config, blank_file
from tuimodem.station.files.settings import SETTINGS
from tuimodem.station.files.text import decode
from tuimodem.units import parse_hz

CLEAN = """# Jürgen's station
[station]
call = "KD9XQT"  # since 2019
name = "Jürgen"
dial_hz = 14070000

[transmit]
drive_db = -7.5
cw_id = true

[modes.rtty]
baud = 50
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "config.toml"


def values(path):
    config = Config(path)
    return {key: config[key] for key in SETTINGS}, config.options(find_mode("rtty"))


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.encode() + "# café".encode("cp1252"),
        CLEAN.replace(" = ", "\xa0=\xa0").encode(),
        *(
            CLEAN.replace(old, new).encode()
            for old, new in [
                ("[station]\ncall", "[Station]\nCALL"),
                ('"KD9XQT"', "kd9xqt"),
                ('"KD9XQT"', "“KD9XQT”"),
                ("-7.5", '"-7.5"'),
                ("-7.5", "-7,5"),
                ("true", "Yes"),
                ("cw_id", "cw-id"),
                ("14070000", "14.070M"),
                ("14070000", '"14070 kHz"'),
                ("ü", "u\u0308"),
            ]
        ),
    ],
    ids=range(19),
)
def test_a_file_as_people_save_it(path, data):
    path.write_text(CLEAN)
    clean = values(path)
    assert (clean[0]["transmit.drive_db"], clean[1]) == (-7.5, {"baud": 50})
    path.write_bytes(data)
    assert values(path) == clean
    Config(path).save({"station.call": "KD9XQT", "station.qth": "Köln"})
    assert values(path) == (clean[0] | {"station.qth": "Köln"}, clean[1])
    assert "# since 2019" in path.read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("name =", "nmae =", "line 4: unknown setting 'station.nmae'; did you mean 'station.name'"),
        ("[transmit]", "[tranmsit]", "line 8: .*did you mean 'transmit.drive_db'"),
        ("-7.5", "12", "line 8: drive_db must be from -40 to 0"),
        ("baud = 50", "baud = fast", "line 12: baud must be a number"),
        ('"KD9XQT"', '"hello"', "line 3: 'hello' is not a call sign"),
        ("[transmit]", "[transmit", "line 7"),
        ("[station]", "version = 2\n[station]", "line 2: format version 2"),
    ],
)
def test_a_fault_names_its_line(path, old, new, message):
    path.write_text(CLEAN.replace(old, new))
    with pytest.raises(ModemError, match=message):
        Config(path)


def test_a_file_that_was_broken_meanwhile_is_not_overwritten(path):
    config = Config(path)
    path.write_text("[station\n")
    with pytest.raises(ModemError):
        config.save({"station.call": "N0CALL"})
    assert path.read_text() == "[station\n"


def test_a_failed_save_leaves_the_old_file(path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    path.write_text(CLEAN)
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(ModemError, match="No space"):
        Config(path).save({"station.call": "N0CALL"})
    assert [file.read_text() for file in path.parent.iterdir()] == [CLEAN]


def test_a_new_file_is_commented_and_keeps_no_command_line_value(path):
    config = Config(path)
    config.override({"station.name": "Robin"})
    config.save({"station.call": "n0call", "modes.cw.wpm": "25"})
    assert f"# {SETTINGS['ptt.device'].help}" in path.read_text()
    saved = Config(path)
    assert (saved["station.call"], saved["station.name"], saved["modes.cw.wpm"]) == (
        "N0CALL",
        "",
        25,
    )


def test_the_examples_load():
    assert all(Config(path).exists for path in (ROOT / "configs").glob("*.toml"))
    assert (ROOT / "configs/defaults.toml").read_text() == blank_file()


@pytest.mark.parametrize(
    "text",
    ["14070000", "14.070M", "14070 kHz", "14,070 MHz", "14.070.000", "14,070,000", "14.07e6"],
)
def test_frequencies(text):
    assert parse_hz(text) == 14_070_000


def test_an_ambiguous_frequency_is_not_guessed():
    with pytest.raises(ModemError, match=r"14070k or 14\.070k"):
        parse_hz("14,070 kHz")


@given(st.text("0123456789.,eEkKmMhz -_"))
def test_any_frequency_is_finite_or_refused(text):
    with contextlib.suppress(ModemError):
        assert abs(parse_hz(text)) < float("inf")


@given(st.binary())
def test_any_bytes_decode(data):
    with contextlib.suppress(ModemError):
        assert "\r" not in decode(data)


def test_another_code_page_is_not_misread(path):
    path.write_bytes('station.name = "Андрей"'.encode("cp1251"))
    with pytest.raises(ModemError, match="save it as UTF-8"):
        Config(path)


@given(st.integers(0, len(CLEAN)), st.integers(0, 9), st.text("[]{}=\"'.,#\n\\ a1é\0", max_size=8))
def test_any_edit_is_read_and_saved_or_refused(path, at, cut, typed):
    path.write_text(CLEAN[:at] + typed + CLEAN[at + cut :])
    with contextlib.suppress(ModemError):
        before = values(path)[0]
        Config(path).save({"station.locator": "EN53"})
        assert values(path)[0] == before | {"station.locator": "EN53"}

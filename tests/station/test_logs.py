import os
import signal
import subprocess
import sys
import time

import adif_io
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.programs import running
from tuimodem.errors import ModemError
from tuimodem.station.files.logbook import Logbook, records
from tuimodem.station.files.textlog import DailyLog, Lines

FOREIGN = (
    "Made elsewhere\r\n<eoh>\r\n"
    "<name:6>Jürgen<call:6>ab1xzw<qso_date:8:d>20250301<band:3>20M<eor>\r\n"
)
DAY = 86400


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_another_program_s_log_is_read_and_added_to(tmp_path, encoding):
    (path := tmp_path / "log.adi").write_bytes(before := FOREIGN.encode(encoding))
    assert Logbook(path).worked_before("AB1XZW") == "once, last 2025-03-01 20m"
    Logbook(path).add({"CALL": "AB1XZW", "NAME": "Zoë <eor>", "QSO_DATE": "20260101", "STX": "17"})
    assert path.read_bytes().startswith(before)
    assert Logbook(path).worked_before("ab1xzw") == "2 times, last 2026-01-01"
    assert Logbook(path).last_serial() == 17
    assert adif_io.read_from_string(path.read_bytes().decode(encoding))[0][1]["NAME"] == "Zoë <eor>"


def test_lengths_that_count_bytes():
    assert list(records("<NAME:7>Jürgen<CALL:6>AB1XZW<EOR>")) == [
        {"NAME": "Jürgen", "CALL": "AB1XZW"}
    ]


@pytest.mark.parametrize("text", ["a shopping list", "<eoh><CALL:6>AB1X"])
def test_a_file_that_is_not_a_whole_log_is_left_alone(tmp_path, text):
    (path := tmp_path / "log.adi").write_text(text)
    with pytest.raises(ModemError, match="mend it"):
        Logbook(path).add({"CALL": "AB1XZW"})
    assert path.read_text() == text


def test_a_crash_loses_and_tears_nothing(tmp_path):
    script = (
        "import sys, pathlib; from tuimodem.station.files.logbook import Logbook\n"
        "book = Logbook(pathlib.Path(sys.argv[1]))\n"
        "for n in range(99999): book.add({'CALL': 'AB1XZW', 'QTH': 'x' * 5000}); print(flush=True)"
    )
    path, promised = tmp_path / "log.adi", 0
    for delay_s in (0.001, 0.007, 0.02):
        with running([sys.executable, "-c", script, path], stdout=subprocess.PIPE) as writer:
            writer.stdout.read(1)
            time.sleep(delay_s)
            os.kill(writer.pid, signal.SIGKILL)
            promised += 1 + len(writer.stdout.read())
        assert len(adif_io.read_from_file(path)[0]) >= promised
        assert path.read_text().endswith("<EOR>\n")


@given(st.text(st.characters(exclude_categories=["C", "Z"]), min_size=1))
def test_any_field_is_read_back(tmp_path, name):
    (path := tmp_path / "log.adi").unlink(missing_ok=True)
    Logbook(path).add({"NAME": name, "CALL": "AB1XZW"})
    assert list(records(path.read_text())) == [{"NAME": name, "CALL": "AB1XZW"}]


@given(st.lists(st.sampled_from(["<eor>", "<eoh>", "<call:", "3>", "999>", "é", "<", ":d>", "x"])))
def test_any_adif_is_read(parts):
    assert len(list(records("".join(parts)))) <= parts.count("<eor>")


def test_lines_end_at_newlines_pauses_and_the_margin():
    written = []
    lines = Lines(lambda line: written.append((line.t, line.text)))
    for t, text in [(0, "cq\nhelp\blo"), (30, "word " * 20)]:
        lines.add(1, "", t, text)
    lines.expire()
    assert written == [
        (0, "cq"),
        (0, "hello"),
        (30, "word " * 14 + "word"),
        (30, "word " * 4 + "word"),
    ]


def test_one_file_a_day_and_old_ones_go(tmp_path):
    log = DailyLog(tmp_path, "receive", 2, pytest.fail)
    for day in range(5):
        log.write(day * DAY + 61, "cq")
    assert sorted(file.name[-6:-4] for file in tmp_path.iterdir()) == ["03", "04", "05"]
    text = (tmp_path / "receive-1970-01-05.log").read_text()
    assert text == "# tuimodem receive log, format 1\n00:01:01Z cq\n"


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_warns_once(tmp_path):
    (tmp_path / "receive-1970-01-01.log").symlink_to("/dev/full")
    warnings = []
    log = DailyLog(tmp_path, "receive", 0, warnings.append)
    log.write(0, "cq")
    log.write(1, "cq")
    assert len(warnings) == 1
    assert "No space left" in warnings[0]

import contextlib
import os
import pty
import subprocess
import sys

import numpy as np
import pytest
import soundfile as sf

from tests.support.programs import TUIMODEM, assert_refused, json_lines, tuimodem
from tuimodem.modes.table import find_mode
from tuimodem.modes.transmitter import whole_over

TEXT = "cq cq de KD9XQT KD9XQT grüße k"
TUNING = ["--mode", "BPSK125", "--freq", "1.2k"]
PACKET = "N0CALL>APRS,WIDE1-1:!4307.00N/08923.00W-home"


@pytest.fixture(scope="module")
def cq(tmp_path_factory):
    path = tmp_path_factory.mktemp("cli") / "cq.wav"
    assert tuimodem("encode", *TUNING, "-o", path, stdin=TEXT.encode("utf-16")).returncode == 0
    return path


def test_help_is_light_and_nothing_posix_only_loads_at_start():
    script = (
        "import sys; from tuimodem.cli.parser import parse; import tuimodem.cli.main\n"
        "try: parse(['--help'])\n"
        "except SystemExit: print([*{'numba', 'scipy', 'numpy', 'textual'} & {*sys.modules}])\n"
        "import subprocess, asyncio, getpass\n"
        "sys.modules.update(dict.fromkeys(['fcntl', 'termios', 'pty', 'pwd', 'resource']))\n"
        "import tuimodem.cli.screen, tuimodem.cli.serve, tuimodem.cli.decode, tuimodem.cli.send"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout.splitlines()[-1], done.stderr) == ("[]", "")


def test_json_for_several_files_and_a_bad_one_among_them(cq):
    done = tuimodem("decode", cq, "absent.wav", "-", "--json", *TUNING, stdin=cq.read_bytes())
    assert_refused(done, "absent.wav")
    events = json_lines(done.stdout)
    for name in (str(cq), "-"):
        assert "".join(event["text"] for event in events if event["file"] == name) == TEXT
    assert events[0].keys() == {"file", "t", "mode", "freq_hz", "snr_db", "text", "confidence"}
    assert events[0]["freq_hz"] == pytest.approx(1200, abs=2)


def test_the_mode_and_frequency_are_found_by_default(cq):
    assert tuimodem("decode", cq).stdout == TEXT + "\n"


def test_monitor_prints_lines_and_logs(cq):
    done = tuimodem("monitor", cq, "--log")
    assert done.stdout.startswith("0:00:0")
    assert " 1200 Hz bpsk125 " in done.stdout
    assert done.stdout.endswith(f"+ {TEXT}\n")
    assert "heard KD9XQT" in done.stderr
    logs = os.environ["XDG_DATA_HOME"] + "/tuimodem/logs"
    assert os.listdir(logs)[0].startswith("monitor-")  # noqa: PTH208


def test_a_packet_through_a_pipe_in_words_and_hex():
    encode = [*TUIMODEM, "encode", "--mode", "packet1200", "-o", "-"]
    wav = subprocess.run(encode, input=PACKET.encode(), capture_output=True, check=True).stdout
    done = tuimodem("decode", "-", "--mode", "packet1200", "--aprs", "--hex", stdin=wav)
    line, words, dump, *_ = done.stdout.splitlines()
    assert line == PACKET
    assert "43.1" in words
    assert dump.startswith("    000  82 a0 a4 a6")


def test_control_characters_never_come_out(tmp_path):
    over = whole_over(find_mode("bpsk125"), "a\x1b[2Jb\x07\x9bc xx\b\bd", 8000, 1200)
    sf.write(path := tmp_path / "a.wav", over.read(10**6).real, 8000)
    assert tuimodem("decode", path, *TUNING).stdout == "a[2Jbc d\n"


def decoded_on_a_terminal(path):
    ours, theirs = pty.openpty()
    subprocess.run([*TUIMODEM, "decode", path, *TUNING], stdout=theirs, stderr=theirs, check=True)
    os.close(theirs)
    shown = b""
    with contextlib.suppress(OSError):
        while data := os.read(ours, 4096):
            shown += data
    return shown.decode()


def test_a_terminal_gets_a_progress_bar(cq):
    shown = decoded_on_a_terminal(cq)
    assert "% of " in shown
    assert shown.endswith(f"\x1b[K{TEXT}\r\n")


def test_a_terminal_is_told_when_nothing_was_copied(hiss):
    assert "nothing was copied" in decoded_on_a_terminal(hiss)


def test_a_reader_that_has_seen_enough(cq):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*TUIMODEM, "decode", cq, *TUNING], stdout=writer, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_digitally_silent_file_has_no_text(tmp_path):
    sf.write(path := tmp_path / "a.wav", np.zeros(80000), 8000)
    done = tuimodem("decode", path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("decod {cq}", "did you mean 'decode'"),
        ("decode {cq} --mode bspk31", "did you mean 'bpsk31'"),
        ("decode {cq} --frq 1000", "did you mean '--freq'"),
        ("decode {cq} --mode cw --freq 14.070M", "give an audio frequency"),
        ("decode {cq} --mode cw --baud 50", "no option 'baud'"),
        ("decode {cq} --squelch 101", "from 0 to 100"),
        ("decode {cq} --config absent.toml", "no settings file"),
        ("decode - --format s16", "give --rate"),
        ("replay absent.wav", "No such file"),
        ("replay {cq}", "needs a terminal"),
        ("encode --mode rtty -o {cq}.new", "cannot send '~'"),
        ("encode --mode rds -o {cq}.new", "only be received"),
        ("encode --mode bpsk31 -o /nonexistent/a.wav", "cannot write"),
        ("encode --mode packet9600 --rate 8000 -o {cq}.new", "too narrow"),
        ("send --mode rtty --call N0CALL --output null", "cannot send '~'"),
        ("send --mode bpsk31 --call N0CALL --output null --freq 90k", "does not fit"),
        ("import-macros {cq}", "not a Fldigi macro file"),
    ],
)
def test_bad_input_gets_one_line(cq, words, cause):
    text = PACKET if "packet" in words else "~"
    assert_refused(tuimodem(*words.format(cq=cq).split(), stdin=text), cause)
    assert not cq.with_suffix(".wav.new").exists()

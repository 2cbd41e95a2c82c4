import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tuimodem.errors import ModemError
from tuimodem.modes.packet.ax25 import MIN_FRAME_BYTES, frame_from_line, monitor_line, parse
from tuimodem.modes.packet.hdlc import fcs

# N0CALL to KD9XQT-3 as a command and as a response, put together from the AX.25 standard.
COMMAND = bytes.fromhex("968872b0a2a8e6 9c608682989861")
RESPONSE = bytes.fromhex("968872b0a2a866 9c6086829898e1")


def test_the_fcs_is_crc_16_x25():
    assert fcs(b"123456789") == bytes.fromhex("6e90")


@pytest.mark.parametrize(
    ("frame", "text"),
    [
        (COMMAND + b"\x03\xf0hello: a>b", "hello: a>b"),
        (COMMAND + b"\x03\xf0\x1b[2J\r\xff", "<0x1b>[2J<0x0d><0xff>"),
        (COMMAND + b"\x03\xf0" + "grüße\u202e".encode(), "grüße<0xe2><0x80><0xae>"),
        (COMMAND + b"\x03\xf0<0x41>", "<0x3c>0x41>"),
        (COMMAND + b"\x03\xf0[DISC]", "[UI cmd][DISC]"),
        (COMMAND + b"\x13\xccip", "[UI cmd P pid=CC]ip"),
        (COMMAND + b"\x03", "[UI cmd pid=none]"),
        (COMMAND + b"\x92\xf0data", "[I cmd ns=1 nr=4 P]data"),
        (RESPONSE + b"\xb1", "[RR res nr=5 F]"),
        (RESPONSE + b"\x25", "[RNR res nr=1]"),
        (RESPONSE + b"\x09", "[REJ res nr=0]"),
        (RESPONSE + b"\xed", "[SREJ res nr=7]"),
        (COMMAND + b"\x3f", "[SABM cmd P]"),
        (COMMAND + b"\x7f", "[SABME cmd P]"),
        (COMMAND + b"\x53", "[DISC cmd P]"),
        (RESPONSE + b"\x73", "[UA res F]"),
        (RESPONSE + b"\x1f", "[DM res F]"),
        (RESPONSE + b"\x87\x01\x02\x03", "[FRMR res]<0x01><0x02><0x03>"),
        (COMMAND + b"\xaf\x82", "[XID cmd]<0x82>"),
        (COMMAND + b"\xe3ping", "[TEST cmd]ping"),
        (COMMAND + b"\x07", "[U=07 cmd]"),
    ],
)
def test_every_type_of_frame_both_ways(frame, text):
    assert monitor_line(frame) == f"N0CALL>KD9XQT-3:{text}"
    assert frame_from_line(f"N0CALL>KD9XQT-3:{text}") == frame


def test_a_star_marks_the_last_digipeater_that_repeated():
    frame = frame_from_line("n0call>aprs,AB1XZW-1, wide1*,WIDE2-1:hi\r\n")
    assert [address.flag for address in parse(frame).path] == [True, True, False]
    assert monitor_line(frame) == "N0CALL>APRS,AB1XZW-1,WIDE1*,WIDE2-1:hi"


def test_frames_that_break_the_rules_are_still_shown():
    odd_call = bytes(byte << 1 for byte in b"a>:\x1b 7") + COMMAND[6:] + b"\x03\xf0x"
    assert monitor_line(odd_call) == "N0CALL><0x61><0x3e><0x3a><0x1b><0x20>7-3:x"
    assert frame_from_line(monitor_line(odd_call)) == odd_call
    assert monitor_line(b"CQ    0N0CALL0\x03\xf0hi") == "?>?:CQ    0N0CALL0<0x03><0xf0>hi"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("just text", "is not a packet"),
        ("TOOLONGCALL>APRS:x", "six letters"),
        ("N0CALL-16>APRS:x", "-15"),
        ("N0CALL>:x", "not a packet address"),
        ("N0CALL>APRS" + ",WIDE1" * 9 + ":x", "at most 8"),
        ("N0CALL>APRS:" + "x" * 3000, "2200 bytes"),
        ("N0CALL>APRS:[SABM nr=1]", "sequence number"),
        ("?>?:short", "15 to"),
    ],
)
def test_a_bad_line_names_its_fault(line, words):
    with pytest.raises(ModemError, match=words):
        frame_from_line(line)


@given(st.sampled_from([COMMAND, RESPONSE, b"\x01" * MIN_FRAME_BYTES]), st.binary(min_size=1))
def test_any_payload_makes_a_printing_line_that_reads_back(head, rest):
    line = monitor_line(head + rest)
    assert line.isprintable()
    again = frame_from_line(line)
    assert again[len(head) :] == rest
    assert monitor_line(again) == line


@given(st.lists(st.integers(0, 127), min_size=14, max_size=14))
def test_any_address_reads_back(halves):
    frame = bytes(half << 1 for half in halves[:-1]) + bytes([halves[-1] << 1 | 1]) + b"\x03\xf0"
    assert monitor_line(frame_from_line(monitor_line(frame))) == monitor_line(frame)


@given(st.sampled_from(["", "N0CALL>", "N0CALL>APRS:", "N0CALL>APRS:[I", "?>?:"]), st.text())
def test_any_line_gives_a_frame_or_a_refusal(head, rest):
    with contextlib.suppress(ModemError):
        assert len(frame_from_line(head + rest)) >= MIN_FRAME_BYTES

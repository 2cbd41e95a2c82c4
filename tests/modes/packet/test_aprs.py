import pytest
from hypothesis import given
from hypothesis import strategies as st

from tuimodem.modes.packet.aprs import describe
from tuimodem.modes.packet.ax25 import frame_from_line

# The positions are the worked examples of the APRS Protocol Reference.
CASES = [
    ("APRS:!4903.50N/07201.75W-Test", "N0CALL (house) is at 49.0583 N 72.0292 W: Test"),
    (
        "APRS:@092345z4903.50S\\07201.75E>088/036/A=001234",
        "N0CALL is at 49.0583 S 72.0292 E, moving 67 km/h on course 88, altitude 376 m",
    ),
    ("APRS:=4903.  N/07201.  W#", "N0CALL (digipeater) is near 49.0500 N 72.0167 W"),
    (
        "APRS:!4903.50N/07201.75W_220/004g005",
        "N0CALL (weather station) is at 49.0583 N 72.0292 W, wind 7 km/h from 220: g005",
    ),
    (
        "APRS:=/5L!!<*e7>7P[",
        "N0CALL (car) is at 49.5000 N 72.7500 W, moving 67 km/h on course 88",
    ),
    ("APRS:=/5L!!<*e7OS]S", "N0CALL (balloon) is at 49.5000 N 72.7500 W, altitude 3049 m"),
    ("APRS:=/5L!!<*e7> sTparked", "N0CALL (car) is at 49.5000 N 72.7500 W: parked"),
    (
        'S32UVT:`(_fn"Oj/]"4T}hello=<0x0d>',
        "N0CALL (jeep) is at 33.4273 N 112.1290 W, moving 37 km/h on course 251, altitude 61 m, "
        "returning: hello",
    ),
    ("33251L:`v_fl <0x1c>./", "N0CALL is near 33.4183 S 90.1290 E, EMERGENCY"),
    (
        "APRS:;LEADER   *092345z4903.50N/07201.75W.",
        "N0CALL's object LEADER is at 49.0583 N 72.0292 W",
    ),
    (
        "APRS:)AID 2_4903.50N/07201.75WA",
        "N0CALL's withdrawn object AID 2 is at 49.0583 N 72.0292 W",
    ),
    ("APRS::KD9XQT-7 :on my way{42", "message 42 from N0CALL to KD9XQT-7: on my way"),
    ("APRS::KD9XQT   :hi<0x1b>", "message from N0CALL to KD9XQT: hi<0x1b>"),
    ("APRS::KD9XQT   :ack42", "N0CALL acknowledges message 42 from KD9XQT"),
    ("APRS::KD9XQT   :rej42", "N0CALL rejects message 42 from KD9XQT"),
    ("APRS::BLN3     :net at 8", "bulletin 3 from N0CALL: net at 8"),
    ("APRS:>092345zon the air", "status of N0CALL: on the air"),
    ("APRS:}AB1XZW>APRS,TCPIP,N0CALL*::KD9XQT   :hi", "message from AB1XZW to KD9XQT: hi"),
]


def note(rest):
    return describe(frame_from_line(f"N0CALL>{rest}"))


@pytest.mark.parametrize(("rest", "words"), CASES)
def test_plain_words(rest, words):
    assert note(rest) == words


@pytest.mark.parametrize(
    "rest",
    [
        "APRS:hello",
        "APRS:!9903.50N/07201.75W-",
        "APRS:!4903.50N",
        'APRS:`(_fn"Oj/',
        "APRS:[I cmd ns=0 nr=0]!4903.50N/07201.75W-",
    ],
)
def test_what_is_not_aprs_gets_no_note(rest):
    assert note(rest) == ""


@given(st.sampled_from(CASES), st.integers(0, 60), st.binary(max_size=4))
def test_a_damaged_report_gives_printing_words_or_none(case, at, damage):
    frame = frame_from_line(f"N0CALL>{case[0]}")
    assert describe(frame[:at] + damage + frame[at + len(damage) :]).isprintable()

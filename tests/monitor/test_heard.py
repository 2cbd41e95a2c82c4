import pytest
from hypothesis import given
from hypothesis import strategies as st

from tuimodem.modes.base import Copy
from tuimodem.station.monitor.heard import MOST_HEARD, CallSpotter, HeardList


def spotted(text, confidence=1.0):
    spotter = CallSpotter()
    calls = [spotter.read(Copy(0, character, 1000, 0, confidence)) for character in text]
    return [call for call in (*calls, spotter.end_over()) if call], spotter.call


@pytest.mark.parametrize(
    ("text", "heard", "shown"),
    [
        ("cq cq de kd9xqt kd9xqt kd9xqt pse k", ["KD9XQT"], "KD9XQT"),
        ("AB1XZW AB1XZW de KD9XQT KD9XQT k", ["KD9XQT"], "KD9XQT"),
        ("AB1XZW de KD9XQT ge om AB1XZW de KD9XQT/P kn", ["KD9XQT/P"], "KD9XQT/P"),
        ("AB1XZW de KD9XQT k", [], "KD9XQT"),
        ("CQ DE KD9XQT KD9XQZ K", [], "KD9XQT"),
        ("KD9XQT KD9XQT", ["KD9XQT"], "KD9XQT"),
        ("KD9XQT TEST AB1XZW 599 TU KD9XQT TEST", ["KD9XQT"], "KD9XQT"),
        ("AB1XZW AB1XZW 599 599", [], ""),
        ("CQ DEKD9XQT KD9XQT", ["KD9XQT"], "KD9XQT"),
        ("de KD9XQZ\bT KD9XQT", ["KD9XQT"], "KD9XQT"),
    ],
)
def test_who_is_sending(text, heard, shown):
    assert spotted(text) == (heard, shown)


def test_doubtful_calls_do_not_count():
    assert spotted("cq de KD9XQT KD9XQT k", confidence=0.3) == ([], "")


@pytest.mark.parametrize(("repaired", "call"), [(False, "KD9XQT-7"), (True, "")])
def test_one_frame_is_enough_unless_it_was_repaired(repaired, call):
    frame = Copy(0, "KD9XQT-7>APRS:de AB1XZW", 1700, 0, frame=b"x", repaired=repaired)
    assert CallSpotter().read(frame) == call


@given(st.lists(st.sampled_from(["DE", "CQ", "K", "KD9XQT", "AB1XZW", "/", "\b", " ", "\n", "ß"])))
def test_no_call_is_heard_without_a_repeat(pieces):
    text = "".join(pieces)
    assert all(text.count(call.strip("/")[-5:-3]) > 1 or "/" in call for call in spotted(text)[0])


def test_the_list_is_bounded_and_newest_first():
    heard = HeardList()
    for t, number in enumerate([*range(MOST_HEARD + 10), 20]):
        heard.add(f"call {number}", "cw", Copy(t, "K", 700, 3))
    records = heard.newest_first()
    assert len(records) == MOST_HEARD
    assert (records[0].call, records[0].count, records[-1].call) == ("call 20", 2, "call 10")

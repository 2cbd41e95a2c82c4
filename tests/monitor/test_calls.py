import pytest
from hypothesis import given
from hypothesis import strategies as st

from tuimodem.callsigns import find_calls, is_call
from tuimodem.station.monitor.alerts import alert


@pytest.mark.parametrize(
    "call", ["N0CALL", "kd9xqt", "KD9XQT/P", "EA8/AB1XZW", "F/AB1XZW/QRP", "KC5XJV/4"]
)
def test_calls(call):
    assert is_call(call)
    assert [match[0] for match in find_calls(f"de {call}, pse k")] == [call]


@pytest.mark.parametrize(
    "word", ["", "599", "5NN", "EN52wb", "PSK31", "FT817ND", "QW7B", "100W", "KD9XQT\n", "éKD9XQT"]
)
def test_other_words(word):
    assert not is_call(word)


@given(st.text("KD9XQT/ ſé-\n"))
def test_whatever_is_found_is_a_call(text):
    for match in find_calls(text + " N0CALL"):
        assert is_call(match[0]) and match[0].isascii() and is_call(match["home"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("cq cq de ab1xzw", "cq"),
        ("CQCQ DE AB1XZW", "cq"),
        ("acquire", ""),
        ("cq de kc5xjv/p", "watch"),
        ("KD9XQT DE KC5XJV", "me"),
        ("KD9XQTX", ""),
    ],
)
def test_alert(text, expected):
    assert alert(text, "KD9XQT/P", ["kc5*", ""]) == expected


def test_no_own_call_matches_nothing():
    assert alert("a / b", "", []) == ""

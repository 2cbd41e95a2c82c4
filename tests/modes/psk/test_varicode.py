import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.programs import shared
from tuimodem.modes.psk.grammar import ADRIFT, grammar
from tuimodem.modes.psk.varicode import CODES, GAP, TextDecoder, encode


def decoded(data):
    decoder = TextDecoder()
    return "".join(map(decoder.push, data)) + decoder.flush()


def test_the_codes_are_those_on_the_air():
    rows = shared("varicode.tsv").read_text().splitlines()[1:]
    assert list(CODES) == [row.split()[1] for row in rows]


def test_codes_are_distinct_and_hold_no_gap():
    assert len(set(CODES)) == 256
    assert all(code[0] == code[-1] == "1" and GAP not in code for code in CODES)


def test_a_newline_is_sent_as_cr_lf():
    assert encode("\n") == "11111" + "00" + "11101" + "00"


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"a\r\nb\rc\nd\n\ne\r\r\nf", "a\nb\nc\nd\n\ne\n\nf"),
        (b"caf\xe9 \x80 5", "café € 5"),
        (b"\xe9\xc3\xa9\xe9", "ééé"),
        (b"\xe2\x82k\x81", "â‚k"),
    ],
)
def test_line_ends_and_cp1252(data, text):
    assert decoded(data) == text


@given(st.binary(), st.text(st.characters(codec="utf-8", exclude_characters="\r")))
def test_text_comes_through_whatever_went_before(rubbish, text):
    assert decoded(rubbish + b" " + text.encode()).endswith(" " + text)


@pytest.mark.parametrize("prior", [True, False])
@given(rubbish=st.text("01"), data=st.binary())
def test_the_grammar_finds_every_byte_after_any_bits(prior, rubbish, data):
    successor, chance, byte = grammar(prior)
    state, found = ADRIFT, []
    for bit in map(int, rubbish + GAP):
        state = successor[state, bit]
    for bit in map(int, "".join(CODES[each] + GAP for each in data)):
        assert chance[state, bit] > 0
        found.append(byte[state, bit])
        state = successor[state, bit]
    assert [each for each in found if each >= 0] == list(data)


def test_the_chances_of_the_two_bits_add_up():
    assert np.allclose(grammar(True).chance.sum(axis=1), 1, atol=1e-4)

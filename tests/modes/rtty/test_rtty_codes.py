import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tuimodem.errors import ModemError
from tuimodem.modes.rtty.codes import CODES, FIGS, LETTERS, LTRS, PARITIES, SPACE, Code, Encoder
from tuimodem.modes.rtty.reader import Reader
from tuimodem.modes.table import find_mode
from tuimodem.modes.transmitter import units

codes = st.builds(Code, st.sampled_from(CODES), st.sampled_from(PARITIES), st.booleans())


def words_of(text, code):
    encoder = Encoder(code)
    return [word for character in text for word in encoder.encode(character)]


def read(words, code):
    reader, text = Reader(code, prior=True), ""
    for word in words:
        reader.vacancy()[:] = np.arange(1 << code.word_bits) == word
        reader.push()
        text += reader.pop(1.0)[0]
    return text


def letters(text):
    return [LETTERS.index(letter) for letter in text]


@given(codes, st.text(st.characters(max_codepoint=0x7F) | st.characters()))
def test_whatever_can_be_sent_is_read_back(code, text):
    text = "".join(c for c in text if code.can_send(c))
    assert read(words_of(text, code), code) == (text.upper() if code.baudot else text)


@given(codes, st.lists(st.integers(0, 511)))
def test_any_words_give_text_with_no_carriage_return(code, words):
    text = read([word % (1 << code.word_bits) for word in words], code)
    assert "\r" not in text
    assert len(text) <= len(words)


def test_the_shift_is_repeated_after_a_space_so_that_either_kind_of_receiver_reads_it():
    q, w, a = letters("QWA")
    assert words_of("1 2 A", Code()) == [FIGS, q, SPACE, FIGS, w, SPACE, LTRS, a]


@pytest.mark.parametrize(("unshift", "text"), [(True, "0 QWZ"), (False, "0 12Z")])
def test_unshift_on_space(unshift, text):
    assert read([FIGS, *letters("P QW"), LTRS, *letters("Z")], Code(unshift=unshift)) == text


@pytest.mark.parametrize(("name", "text"), [("us", "\";\a'"), ("ita2", "+='\a")])
def test_the_two_tables_of_figures(name, text):
    assert read([FIGS, *letters("ZVSJ")], Code(name)) == text


def test_each_way_of_ending_a_line_gives_one():
    assert read(letters("A\rB\nC\r\nD\r\r\nE\r\n\nF"), Code()) == "A\nB\nC\nD\nE\n\nF"


def test_parity():
    assert words_of("AC", Code("ascii7", "even")) == [0x41, 0xC3]
    assert words_of("AC", Code("ascii8", "odd")) == [0x141, 0x043]
    assert read([0x41, 0x43, 0xC3], Code("ascii7", "even")) == "AC"


def test_what_baudot_lacks_is_refused():
    with pytest.raises(ModemError, match="cannot send '@' 'ß' '='"):
        units(find_mode("rtty"), "a@ß=")

from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from tuimodem.plaintext import erase
from tuimodem.station.events import Text
from tuimodem.tui.drawing.rows import wrap
from tuimodem.tui.reader import Reader
from tuimodem.tui.scrollback import MAX_CHARACTERS, MAX_LINES, Scrollback


def lines(scrollback):
    return [scrollback[number].text for number in scrollback.numbers]


@given(st.text("ab \n\b漢é"), st.integers(1, 9))
def test_a_scrollback_is_the_text_however_it_is_cut(text, size):
    scrollback = Scrollback()
    for start in range(0, len(text), size):
        scrollback.add(Text(text[start : start + size], 0.0))
    assert [*filter(None, lines(scrollback))] == [*filter(None, erase(text).split("\n"))]


def test_a_received_backspace_leaves_our_own_text_alone():
    scrollback = Scrollback()
    scrollback.add(Text("ours", 0.0, "sent"))
    scrollback.add(Text("\b\btheirs", 0.0))
    assert lines(scrollback) == ["ours", "theirs"]


def test_a_late_word_gap_does_not_break_our_line():
    scrollback = Scrollback()
    for text, kind in (("K", "received"), ("C", "sent"), (" ", "received"), ("Q DE", "sent")):
        scrollback.add(Text(text, 0.0, kind))
    assert lines(scrollback) == ["K", "CQ DE"]


def test_the_limits_hold_and_a_reader_of_dropped_text_moves_to_the_oldest():
    scrollback = Scrollback()
    reader = Reader(scrollback)
    scrollback.add(Text("first\n", 0.0))
    reader.to_start()
    scrollback.add(Text("".join(f"{n}\n" for n in range(MAX_LINES + 7)), 0.0))
    assert len(scrollback.numbers) == MAX_LINES
    assert reader.visible()[0].text == "7"
    scrollback.add(Text("x" * (MAX_CHARACTERS + 5000), 0.0))
    assert 0.99 * MAX_CHARACTERS < sum(map(len, lines(scrollback))) <= MAX_CHARACTERS


@given(st.text("ab \n漢\u0301"), st.integers(2, 12))
def test_wrapping_loses_nothing_and_fits(text, width):
    rows = [text[start:stop] for start, stop in wrap(text, width)]
    assert "".join(rows) == text
    assert all(cell_len(row.rstrip()) <= width and "\n" not in row[:-1] for row in rows)


@given(st.lists(st.integers(-9, 9)), st.integers(2, 12))
def test_scrolling_is_a_window_on_the_wrapped_rows(moves, width):
    scrollback = Scrollback()
    scrollback.add(Text("".join(f"{n} " * n + "\n" for n in range(12)), 0.0))
    reader = Reader(scrollback)
    reader.width, reader.height = width, 1000
    rows = reader.visible()
    reader.height = 4
    top = last = len(rows) - 4
    for move in moves:
        reader.scroll(move)
        top = min(max(top + move, 0), last)
        assert reader.visible() == rows[top : top + 4]

import contextlib
import xmlrpc.client

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.signals import pieces
from tuimodem.servers.calls import BadCallError, read_call
from tuimodem.servers.kiss_framing import MAX_MESSAGE_BYTES, RubbishError, Unpacker, pack
from tuimodem.servers.panes import KEPT_BYTES, ReceivePane
from tuimodem.station.events import ClearText, Text

awkward = st.lists(st.sampled_from(b"\xc0\xdb\xdc\xdd\x00a"), min_size=1).map(bytes)
CALL = xmlrpc.client.dumps(("text", 7, 1.5, b"\x00", [{"a": True}]), "some.method").encode()


def test_kiss_escapes():
    assert pack(b"\x00a\xc0b\xdb\xdc") == b"\xc0\x00a\xdb\xdcb\xdb\xdd\xdc\xc0"


@given(st.lists(awkward), st.sampled_from([b"", b"KISS ON\rRESTART\r"]), st.integers(1, 20))
def test_kiss_messages_survive_any_cutting(messages, greeting, size):
    unpacker, stream = Unpacker(), greeting + b"".join(map(pack, messages))
    assert [m for block in pieces(stream, [size]) for m in unpacker.feed(block)] == messages


@given(st.lists(awkward | st.binary()))
def test_any_bytes_are_kiss_messages_or_rubbish(blocks):
    unpacker = Unpacker()
    with contextlib.suppress(RubbishError):
        assert all(0 < len(m) <= MAX_MESSAGE_BYTES for b in blocks for m in unpacker.feed(b))


@given(st.integers(0, len(CALL)), st.integers(0, 9), st.binary(max_size=6))
def test_a_damaged_call_is_read_or_refused(at, cut, damage):
    with contextlib.suppress(BadCallError):
        name, parameters = read_call(CALL[:at] + damage + CALL[at + cut :])
        assert (type(name), type(parameters)) == (str, tuple)


def test_calls_as_fldigis_own_library_writes_them():
    body = (
        b'<?xml version="1.0"?>\r\n<?clientid="flmsg 12"?>\r\n<methodCall><methodName>text.add_tx'
        b"</methodName><params><param><value>\x01gr\xfc\xdfe &amp; 73</value></param></params>"
        b"</methodCall>"
    )
    assert read_call(body) == ("text.add_tx", ("grüße & 73",))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
def test_entities_are_refused(encoding):
    body = (
        '<!DOCTYPE m [<!ENTITY e "main.tx">]><methodCall><methodName>&e;</methodName></methodCall>'
    )
    with pytest.raises(BadCallError, match="entities"):
        read_call(body.encode(encoding))


def test_the_receive_pane_counts_bytes_and_obeys_backspace():
    pane = ReceivePane()
    for text in (Text("BPSK31", 0, "divider"), Text("aü\bé\n\b", 0), Text("k", 0, "sent")):
        pane.note(text)
    assert (pane.length(), pane.read(0, 99), pane.read(1, 2)) == (5, b"a\xc3\xa9\nk", b"\xc3\xa9")
    assert [pane.take_unread("received"), pane.take_unread("received")] == [
        "aü\bé\n\b".encode(),
        b"",
    ]
    pane.note(ClearText())
    assert pane.length() == 0


def test_offsets_hold_when_old_text_is_forgotten():
    pane = ReceivePane()
    pane.note(Text("x" * 2 * KEPT_BYTES + "end", 0))
    assert pane.read(pane.length() - 3, 3) == pane.read(2 * KEPT_BYTES, -1) == b"end"
    assert pane.read(0, 10) == b""
    assert len(pane.take_unread("received")) == KEPT_BYTES

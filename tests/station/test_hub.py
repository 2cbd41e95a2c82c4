"""The station's socket, and clients that misbehave."""

import contextlib
import socket
import stat
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.programs import assert_refused, tuimodem, wait_for
from tests.support.station import Remote, serving
from tuimodem.station import commands as c
from tuimodem.station import events, wire
from tuimodem.station.board import Board
from tuimodem.station.client import Client
from tuimodem.station.hub import MAX_CLIENTS, Hub


class Deaf:
    joined = obey = left = staticmethod(lambda *_: None)


@pytest.fixture
def hub():
    hub = Hub(board := Board())
    hub.handler, hub.board, stop = Deaf, board, threading.Event()

    def poll():
        while not stop.is_set():
            hub.poll(0.02)

    (thread := threading.Thread(target=poll)).start()
    yield hub
    stop.set()
    thread.join()
    hub.close()


def link_to(hub):
    ours, theirs = socket.socketpair()
    hub.adopt(theirs)
    return ours


def test_a_stalled_client_loses_rows_but_no_text_and_holds_up_nobody(hub):
    stalled = Client(link_to(hub), "screen", "stalled")
    awake = Remote(Client(link_to(hub), "screen", "awake"))
    for n in range(3000):
        hub.board.post(events.WaterfallRow(bytes(1024), 0, 4))
        hub.board.post(events.Text(f"{n} ", 0))
        hub.board.post(events.Contact(serial=n))
    everything = "".join(f"{n} " for n in range(3000))
    wait_for(lambda: awake.text() == everything, "the text")
    woken = Remote(stalled)
    woken.do()
    assert woken.text() == everything
    assert woken[events.Contact].serial == 2999
    assert len(woken.all(events.WaterfallRow)) < 1000


def test_another_version_is_told_so(hub):
    link = link_to(hub)
    link.sendall(wire.pack(c.Hello("0.0.1/0", "screen", "old")))
    (refusal,) = wire.Unpacker(events.Event, 1000).feed(link.recv(1000))
    assert "'0.0.1/0'; restart `tuimodem serve`" in refusal.reason


def test_rubbish_and_crowds_are_turned_away(hub):
    good = Remote(Client(link_to(hub), "screen", "good"))
    for rubbish in (b"GET / HTTP/1.0\r\n\r\n", b"\0\0\0\3abc"):
        with link_to(hub) as link:
            link.sendall(rubbish)
            assert b"did not understand" in link.makefile("rb").read()
    crowd = [link_to(hub) for _ in range(MAX_CLIENTS)]
    assert b"limit of 32" in crowd[-1].recv(1000)
    assert good.do() == []


@given(st.binary(max_size=60))
def test_any_message_is_typed_or_refused(body):
    unpacker = wire.Unpacker(c.Command, 100)
    with contextlib.suppress(wire.WireError):
        assert all(isinstance(m, c.Command) for m in unpacker.feed(len(body).to_bytes(4) + body))


def test_a_private_socket_a_second_station_and_a_stale_socket(hiss):
    assert_refused(tuimodem("attach"), "no station is running", "tuimodem serve")
    with serving("--source", hiss) as station:
        assert stat.S_IMODE(station.socket.stat().st_mode) == 0o600
        again = ["--source", hiss, "--socket", station.socket]
        assert_refused(tuimodem("serve", *again), "already running")
        station.process.kill()
        station.process.wait()
        assert_refused(tuimodem("attach", "--socket", station.socket), "stale socket")
        with serving(*again) as successor:
            assert "removed the stale socket" in successor.log.read_text()

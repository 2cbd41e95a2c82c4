import contextlib
import socket
import subprocess
import threading
import time
from types import SimpleNamespace

import pytest

from tests.support.programs import free_port, need, running, wait_for
from tests.support.servers import connect, last_words, station_with_servers
from tests.support.signals import send
from tuimodem.errors import ModemError
from tuimodem.modes.packet.ax25 import frame_from_line
from tuimodem.servers.kiss import MAX_WAITING, KissServer
from tuimodem.servers.kiss_framing import pack
from tuimodem.servers.tcp import MAX_CLIENTS
from tuimodem.station import commands, events
from tuimodem.station.board import Board
from tuimodem.station.client import Client
from tuimodem.station.hub import Hub

LINES = [
    "KD9XQT>APRS,WIDE1-1:>escapes <0xc0><0xdb><0xdc>",
    "KD9XQT>N0CALL:[SABM cmd P]",
    "KD9XQT>N0CALL:[I cmd ns=0 nr=0]<0x00><0xff>",
    "KD9XQT>N0CALL:[RR res nr=1 F]",
]
FRAMES = [frame_from_line(line) for line in LINES]
STREAM = b"".join(pack(b"\x00" + frame) for frame in FRAMES)
AT_ONCE = pack(b"\x01\x02") + pack(b"\x02\xff")  # a TXDELAY of 20 ms, and no waiting for a slot


@pytest.fixture(scope="module")
def shared_station():
    with station_with_servers("--mode", "packet1200", "--call", "N0CALL") as station:
        yield station


@pytest.fixture
def station(shared_station):
    shared_station.screen.do(commands.Abort(), commands.SetMode("packet1200"))
    shared_station.screen.wait_state("receiving")
    shared_station.start = len(shared_station.screen.seen)
    return shared_station


def sent(station):
    news = station.screen.seen[station.start :]
    return [e.frame for e in news if isinstance(e, events.Text) and e.kind == "sent"]


def read(link, count):
    with link.makefile("rb", buffering=0) as stream:
        data = b""
        while len(data) < count and (more := stream.read(count - len(data))):
            data += more
    return data


def acknowledged(link, frame=FRAMES[1], number=b"\xc0\x07"):
    link.sendall(AT_ONCE + pack(b"\x0c" + number + frame))
    return read(link, len(receipt := pack(b"\x0c" + number))) == receipt


def test_every_client_hears_every_type_of_frame(station):
    with contextlib.ExitStack() as stack:
        links = [stack.enter_context(connect(station.kiss_port)) for _ in range(10)]
        assert acknowledged(links[-1])  # so all are admitted; and none hears what we send
        station.play(send("packet1200", "\n".join(LINES)))
        assert [read(link, len(STREAM)) for link in links] == [STREAM] * 10


def test_every_type_of_frame_is_sent_and_other_commands_are_ignored(station):
    ignored = [b"\x06TNC:", b"\x10" + FRAMES[0], b"\x0e", b"\x01", b"\x00short", b"\xff"]
    with connect(station.kiss_port) as link:
        link.sendall(b"KISS ON\r" + AT_ONCE + b"".join(map(pack, ignored)) + STREAM)
        assert acknowledged(link)
    wait_for(lambda: sent(station) == [*FRAMES, FRAMES[1]], "the frames")


def test_the_timing_commands(station):
    def settings():
        values = {s.key: s.value for s in station.screen[events.Settings].settings}
        return [values[f"packet.{name}"] for name in ("persistence", "slot_s", "full_duplex")]

    with connect(station.kiss_port) as link:
        link.sendall(b"".join(map(pack, [b"\x01\x39", b"\x04\x07", b"\x02\x7f", b"\x03\x05\x00"])))
        link.sendall(pack(b"\x05\x01"))
        wait_for(lambda: settings() == [0.5, 0.05, True], "the settings")
        options = station.screen[events.Status].options
        assert (options["txdelay_ms"], options["txtail_ms"]) == (570, 70)
        link.sendall(pack(b"\x05\x00") + pack(b"\x04\x00"))
        wait_for(lambda: settings()[2] is False, "half duplex")


def test_kissutil_both_ways(station, tmp_path):
    need("kissutil")
    command = ["kissutil", "-h", "127.0.0.1", "-p", station.kiss_port, "-o", tmp_path]
    with running(command, quiet=True, stdin=subprocess.PIPE, bufsize=0) as kissutil:

        def connected():  # it drops what it is given before that
            kissutil.stdin.write(b"d 11\n")
            time.sleep(0.1)
            return station.screen[events.Status].options["txdelay_ms"] == 110

        wait_for(connected, "kissutil")
        kissutil.stdin.write(b"N0CALL-3>APRS,WIDE2-1:>from kissutil\n")
        (frame,) = wait_for(lambda: sent(station), "its frame")
        assert frame[14:] == frame_from_line("N0CALL-3>APRS,WIDE2-1:>from kissutil")[14:]
        station.screen.wait_state("receiving")
        station.play(send("packet1200", "KD9XQT>APRS:>to kissutil"))
        line = b"KD9XQT>APRS:>to kissutil"
        wait_for(lambda: any(line in path.read_bytes() for path in tmp_path.iterdir()), "our frame")


@pytest.mark.parametrize(
    "rubbish",
    [
        pytest.param(bytes(range(255, 0, -1)), id="noise"),
        pytest.param(b"\xc0\x00" + b"x" * 5000, id="endless"),
        pytest.param(pack(b"\x00" + b"x" * 3000), id="too long"),
        pytest.param(b"\xc0\x00" + FRAMES[0][:16] + b"\xdbx\xc0", id="broken escape"),
        pytest.param(b"POST / HTTP/1.1\r\nHost: localhost\r\n\r\n" + STREAM, id="web page"),
    ],
)
def test_rubbish_drops_that_client_alone_and_sends_nothing(station, rubbish):
    with connect(station.kiss_port) as good, connect(station.kiss_port) as bad:
        assert last_words(bad, rubbish) == b""
        assert acknowledged(good)
    assert wait_for(lambda: sent(station), "the frame") == [FRAMES[1]]


def test_a_flood_waits_its_turn_and_loses_nothing(station):
    frames = [FRAMES[1] + bytes([n]) for n in range(MAX_WAITING + 3)]
    with connect(station.kiss_port) as flood, connect(station.kiss_port) as other:
        flood.sendall(AT_ONCE + b"".join(pack(b"\x00" + frame) for frame in frames))
        assert acknowledged(other)
        wait_for(lambda: len(sent(station)) > len(frames), "every frame")
    assert [frame for frame in sent(station) if frame != FRAMES[1]] == frames


def test_the_operator_learns_why_a_frame_cannot_be_sent(station):
    station.screen.do(commands.SetMode("rtty"))
    with connect(station.kiss_port) as link:
        wait_for(
            lambda: link.sendall(STREAM) or "KISS: rtty cannot" in station.screen.notices(),
            "a warning",
        )
        station.screen.do(commands.SetMode("packet1200"))
        assert acknowledged(link)


def test_clients_are_limited(station):
    with contextlib.ExitStack() as stack:
        links = [stack.enter_context(connect(station.kiss_port)) for _ in range(MAX_CLIENTS + 1)]
        assert last_words(links[-1], b"") == b""
        assert acknowledged(links[0])


def test_a_port_that_cannot_be_had(station):
    def join(name):
        return Client.connect(station.served.socket, "program", name)

    for port, words in ((station.kiss_port, "in use"), (70000, "1 to 65535")):
        with pytest.raises(ModemError, match=words), KissServer(join, "127.0.0.1", port):
            pass


def test_a_client_that_stops_reading_is_dropped_and_old_frames_are_not_passed_on():
    """No radio is fast enough to fill a socket in a test, so this feeds a hub directly."""
    board, port, frame = Board(), free_port(), FRAMES[1] + b"x" * 2000
    with (
        hub_on(board) as join,
        KissServer(join, "127.0.0.1", port),
        connect(port) as deaf,
        connect(port) as good,
    ):
        good.sendall(pack(b"\x0c12" + frame))
        assert read(good, 5) == pack(b"\x0c12")
        board.post(events.Text("", time.time() - 60, "rewound", frame=FRAMES[0]))
        for _ in range(500):
            board.post(events.Text("", time.time(), frame=frame))
            assert read(good, len(frame) + 3) == pack(b"\x00" + frame)
        assert len(last_words(deaf, b"")) < 500 * len(frame)


@contextlib.contextmanager
def hub_on(board):
    """A station with no radio: a frame counts as sent at once."""
    hub, stop = Hub(board), threading.Event()
    hub.handler = SimpleNamespace(
        joined=lambda peer: None,
        left=lambda peer: None,
        obey=lambda peer, command: board.post(events.FrameSent(command.token)),
    )
    board.post(events.Transmit())

    def join(name):
        ours, theirs = socket.socketpair()
        hub.adopt(ours)
        return Client(theirs, "program", name)

    def serve():
        with contextlib.closing(hub):
            while not stop.is_set():
                hub.poll(0.05)

    threading.Thread(target=serve, daemon=True).start()
    try:
        yield join
    finally:
        stop.set()

import contextlib
import time
import xmlrpc.client

import pytest

from tests.support.fldigi import run_fldigi
from tests.support.programs import wait_for
from tests.support.pulse import pulse_audio
from tests.support.servers import connect, last_words, station_with_servers
from tests.support.signals import send
from tuimodem.servers.tcp import MAX_CLIENTS
from tuimodem.servers.xmlrpc import MAX_CALL_BYTES
from tuimodem.station import commands, events

SETTLE_S = 0.4
KEY = xmlrpc.client.dumps((), "main.tx").encode()


@pytest.fixture(scope="module")
def shared_station():
    flags = ("--mode", "bpsk125", "--freq", 1000, "--call", "N0CALL", "--idle-timeout", 5)
    with station_with_servers(*flags) as station:
        yield station


@pytest.fixture
def station(shared_station):
    shared_station.rpc().main.abort()
    shared_station.screen.do(commands.SetMode("bpsk125"), commands.Tune(1000))
    return shared_station


@pytest.fixture(scope="module")
def real_fldigi():
    with pulse_audio() as pulse, run_fldigi(pulse) as fldigi:
        yield fldigi


def until(rpc, state):
    """Fldigi's window trails its modem, and it loses calls that come before the two agree."""
    wanted = (state, state.lower())
    wait_for(lambda: (rpc.main.get_trx_state(), rpc.main.get_trx_status()) == wanted, state)
    time.sleep(SETTLE_S if state == "RX" else 0)


def over(rpc):
    """What was sent, once the over has come to its end by itself."""
    until(rpc, "TX")
    until(rpc, "RX")
    return rpc.tx.get_data().strip()


def soon(call, value):
    """Fldigi carries out some setters after it has answered."""
    wait_for(lambda: call() == value, value)
    return call()


def not1mm(rpc):
    for text in ("CQ TEST N0CALL", "TU"):
        yield rpc.main.tx()
        yield rpc.text.add_tx(f"{text}^r")
        yield over(rpc)


def tlf(rpc):
    yield rpc.main.get_trx_state()
    yield rpc.modem.set_carrier(1234), soon(rpc.modem.get_carrier, 1234)
    yield type(rpc.rig.set_frequency(14_070_000.0)), soon(rpc.rig.get_frequency, 14_070_000)
    yield rpc.rig.set_frequency(14_080_000.0), soon(rpc.rig.get_frequency, 14_080_000)
    yield rpc.rig.get_mode()
    time.sleep(SETTLE_S)
    yield type(khz := rpc.log.get_frequency()), 14_071 <= float(khz) <= 14_082, khz[-4]
    yield rpc.log.set_call("KD9XQT"), soon(rpc.log.get_call, "KD9XQT")
    yield rpc.log.set_exchange("599 IL"), soon(rpc.log.get_exchange, "599 IL")
    start = rpc.text.get_rx_length()
    yield rpc.text.add_tx("KD9XQT 599 001"), rpc.text.add_tx("^rnever sent"), rpc.main.tx()
    yield over(rpc)
    yield type(start), rpc.text.get_rx(start, rpc.text.get_rx_length() - start).strip()
    yield rpc.text.add_tx("a message cut short " * 20 + "^r"), rpc.main.tx()
    wait_for(rpc.tx.get_data, "the first character")
    yield rpc.main.get_trx_state(), rpc.main.rx(), rpc.text.clear_tx()
    until(rpc, "RX")
    yield len(rpc.tx.get_data()) < 100
    yield rpc.text.add_tx("AGN^r"), rpc.main.tx(), over(rpc)


def flmsg(rpc):
    yield type(rpc.fldigi.version()), rpc.fldigi.version().split(".")[0]
    yield type(names := rpc.modem.get_names()), {"BPSK31", "QPSK63", "RTTY", "CW"} <= set(names)
    yield rpc.modem.set_by_name("BPSK250"), soon(rpc.modem.get_name, "BPSK250")
    yield rpc.modem.set_by_name("no such thing"), rpc.modem.get_name()
    until(rpc, "RX")
    yield type(rpc.rx.get_data())
    yield rpc.text.add_tx_queu("[WRAP:beg]<form>[WRAP:end]"), rpc.main.get_trx_state()
    yield rpc.main.tx(), over(rpc)


def stranger(rpc):
    for call in (rpc.no.such_method, rpc.modem.set_carrier, lambda: rpc.modem.set_carrier("high")):
        with pytest.raises(xmlrpc.client.Fault) as fault:
            call()
        yield fault.value.faultCode
    yield rpc.system.multicall([{"methodName": "modem.get_submode", "params": []}])
    yield type(rpc.main.set_afc(False)), soon(rpc.main.get_afc, False)
    yield rpc.main.set_afc(True), rpc.main.get_reverse()
    yield rpc.main.tune(), soon(rpc.main.get_trx_status, "tune"), soon(rpc.main.get_trx_state, "TX")
    time.sleep(SETTLE_S)
    yield rpc.main.rx(), soon(rpc.main.get_trx_state, "RX")


@pytest.mark.parametrize("client", [not1mm, tlf, flmsg, stranger])
def test_a_client_cannot_tell_us_from_fldigi(station, real_fldigi, client):
    answers = []
    for rpc in (real_fldigi.rpc, station.rpc()):
        rpc.modem.set_by_name("BPSK125")
        soon(rpc.modem.get_name, "BPSK125")
        rpc.modem.set_carrier(1000)
        until(rpc, "RX")
        rpc.tx.get_data()
        answers.append([repr(answer) for answer in client(rpc)])  # repr tells 1 from 1.0 and True
    assert answers[1] == answers[0]


def test_every_method_has_fldigis_signature(station, real_fldigi):
    theirs, ours = (
        {method["name"]: method["signature"] for method in rpc.fldigi.list()}
        for rpc in (real_fldigi.rpc, station.rpc())
    )
    assert all(name.startswith("system.") for name, _ in ours.items() - theirs.items())


def test_received_text_comes_by_offset_and_once_as_data(station):
    rpc = station.rpc()
    rpc.rx.get_data()
    start, text = rpc.text.get_rx_length(), "grüße de KD9XQT <k>".encode()
    station.play(send("bpsk125", text.decode()))
    wait_for(lambda: text in rpc.text.get_rx(start, rpc.text.get_rx_length() - start), "the text")
    assert text in rpc.rx.get_data()
    assert text not in rpc.rx.get_data()


def test_a_message_given_while_the_last_one_closes_still_ends(station):
    rpc = station.rpc()
    rpc.modem.set_by_name("BPSK63")
    rpc.tx.get_data()
    rpc.text.add_tx("e^r"), rpc.main.tx()
    wait_for(rpc.tx.get_data, "the first message")
    rpc.text.add_tx("two^r"), rpc.main.tx()
    assert over(rpc) == b"two"
    assert "nothing was typed" not in station.screen.notices()


def test_the_operators_over_is_not_typed_into_but_can_be_stopped(station):
    rpc = station.rpc()
    station.screen.do(commands.Type("the operator types " * 9), commands.StartSending())
    with pytest.raises(xmlrpc.client.Fault, match="is sending"):
        rpc.text.add_tx("intruder")
    rpc.main.rx()
    until(rpc, "RX")
    assert station.screen[events.Transmit].unsent.endswith("operator types ")


def test_a_logger_that_forgets_to_stop_is_timed_out(station):
    rpc = station.rpc()
    rpc.main.tx()
    assert rpc.main.get_trx_state() == "TX"
    until(rpc, "RX")
    assert "nothing was typed for 5 s" in station.screen.notices()


def post(body=KEY, host="localhost:7362", extra="", length=None):
    head = f"POST /RPC2 HTTP/1.1\r\nHost: {host}\r\nContent-Length: {length or len(body)}\r\n"
    return f"{head}{extra}\r\n".encode() + body


@pytest.mark.parametrize(
    ("request_", "status"),
    [
        pytest.param(post(extra="Origin: null\r\n"), b" 403 ", id="origin"),
        pytest.param(post(host="example.org:7362"), b" 403 ", id="foreign name"),
        pytest.param(post(host="192.0.2.1"), b" 403 ", id="foreign address"),
        pytest.param(
            post(KEY.replace(b"?>", b'?><!DOCTYPE m [<!ENTITY e "">]>')), b" 400 ", id="dtd"
        ),
        pytest.param(post(b"<methodCall>"), b" 400 ", id="cut off"),
        pytest.param(post(b"", length=MAX_CALL_BYTES + 1), b" 413 ", id="too long"),
        pytest.param(post(b"", length=-1), b" 411 ", id="negative length"),
        pytest.param(b"GET / HTTP/1.1\r\n\r\n", b" 501 ", id="get"),
        pytest.param(b"\x00\xff rubbish \x1b[2J\r\n", b"400", id="rubbish"),
    ],
)
def test_a_bad_request_is_refused_and_keys_nothing(station, request_, status):
    with connect(station.xmlrpc_port) as link:
        assert status in last_words(link, request_)
    assert station.rpc().main.get_trx_state() == "RX"


@pytest.mark.parametrize("host", ["localhost", "127.0.0.1:1", "[::1]:7362"])
def test_our_own_names_are_served(station, host):
    request = post(xmlrpc.client.dumps((), "fldigi.name").encode(), host, "Connection: close\r\n")
    with connect(station.xmlrpc_port) as link:
        assert b"<string>tuimodem</string>" in last_words(link, request)


def test_stalled_clients_cannot_keep_a_logger_out(station):
    with contextlib.ExitStack() as stack:
        links = [stack.enter_context(connect(station.xmlrpc_port)) for _ in range(MAX_CLIENTS)]
        assert station.rpc().modem.get_name() == "BPSK125"
        assert last_words(links[0], b"") == b""


def test_with_no_call_sign_nothing_is_keyed_and_the_logger_is_told():
    with station_with_servers("--mode", "rtty") as station:
        with pytest.raises(xmlrpc.client.Fault, match="call"):
            station.rpc().main.tx()
        assert {state.state for state in station.screen.all(events.Transmit)} == {"receiving"}

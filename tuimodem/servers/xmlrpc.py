"""Fldigi's XML-RPC over HTTP, so that loggers written for Fldigi can work the station."""

import contextlib
import ipaddress
import socket
from collections.abc import Collection
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any, Self
from urllib.parse import urlsplit

from tuimodem.servers.calls import BadCallError, Dispatcher, read_call
from tuimodem.servers.fldigi import methods
from tuimodem.servers.link import Connect, Link
from tuimodem.servers.panes import ReceivePane
from tuimodem.servers.tcp import Port

MAX_CALL_BYTES = 128 * 1024
PATIENCE_S = 30.0  # with a client that neither sends nor reads; a logger simply connects again
PATHS = ("/RPC2", "/")
BROWSER_HEADERS = ("Origin", "Referer", "Sec-Fetch-Site")


class XmlRpcServer(contextlib.ExitStack):
    """Serves while it is entered."""

    def __init__(self, connect: Connect, host: str, port: int) -> None:
        super().__init__()
        self._connect, self._host, self._port = connect, host, port

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as stack:
            received = ReceivePane()
            link = Link(self._connect("XML-RPC"), received.note)
            stack.callback(link.close)
            link.start()
            dispatcher, names = Dispatcher(methods(link, received)), _own_names(self._host)
            port = Port(lambda client: _Conversation(client, dispatcher, names), oldest_yields=True)
            stack.enter_context(port.listening("XML-RPC", self._host, self._port))
            self.push(stack.pop_all())
        return self


def _own_names(bound_to: str) -> set[str]:
    machine = socket.gethostname().lower()
    return {"localhost", bound_to.lower(), machine, f"{machine}.local"}


class _Conversation(BaseHTTPRequestHandler):
    """Making one answers a client until it goes. Any HTTP error ends the connection."""

    protocol_version = "HTTP/1.1"
    timeout = PATIENCE_S
    wbufsize = -1  # Fldigi's own clients want the head and the body together

    def __init__(self, client: socket.socket, calls: Dispatcher, names: Collection[str]) -> None:
        self._dispatcher = calls
        self._names = {*names, client.getsockname()[0]}
        super().__init__(client, client.getpeername(), None)  # type: ignore[arg-type]

    def do_POST(self) -> None:
        length = self.headers.get("Content-Length", "").strip()
        if self._from_a_web_page():
            self.send_error(HTTPStatus.FORBIDDEN, "requests from web pages are refused")
        elif self.path not in PATHS:
            self.send_error(HTTPStatus.NOT_FOUND, f"the path is {PATHS[0]}")
        elif not length.isdecimal():
            self.send_error(HTTPStatus.LENGTH_REQUIRED)
        elif float(length) > MAX_CALL_BYTES:
            self.send_error(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, f"over {MAX_CALL_BYTES} bytes")
        else:
            self._answer(self.rfile.read(round(float(length))))

    def _answer(self, body: bytes) -> None:
        try:
            answer = self._dispatcher.answer(*read_call(body))
        except BadCallError as error:
            self.send_error(HTTPStatus.BAD_REQUEST, str(error))
            return
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", "text/xml")
        self.send_header("Content-length", str(len(answer)))  # as Fldigi spells it
        self.end_headers()
        self.wfile.write(answer)

    def _from_a_web_page(self) -> bool:
        """A page gives itself away by a header, or by the name that it has pointed at us."""
        if any(header in self.headers for header in BROWSER_HEADERS):
            return True
        try:
            host = urlsplit("//" + self.headers.get("Host", "localhost")).hostname or ""
            return host not in self._names and not ipaddress.ip_address(host).is_loopback
        except ValueError:
            return True

    def handle_expect_100(self) -> bool:
        going_on = super().handle_expect_100()
        self.wfile.flush()
        return going_on

    def log_message(self, format: str, *args: Any) -> None:
        """Loggers call several times a second, and what they send is not fit for a terminal."""

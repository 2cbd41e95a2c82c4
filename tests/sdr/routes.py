"""The three ways in which a capture reaches `tuimodem decode`."""

import subprocess
import tempfile
from functools import partial

from tests.sdr.stand_ins import RtlTcpServer
from tests.support.programs import TUIMODEM, json_lines, running, tuimodem

ROUTES = ("file", "pipe", "rtl_tcp")


def decode_capture(route, path, *flags):
    """The events that come out."""
    if route == "file":
        done = tuimodem("decode", path, "--json", *flags)
        assert done.returncode == 0, done.stderr
        return json_lines(done.stdout)
    command = [*TUIMODEM, "decode", "--json", *map(str, flags)]
    if route == "pipe":
        with running(["cat", path], stdout=subprocess.PIPE) as cat:
            output = subprocess.check_output([*command, "-"], stdin=cat.stdout, text=True)
        return json_lines(output)
    with path.open("rb") as file, tempfile.TemporaryFile("w+") as output:
        server = RtlTcpServer(lambda server: iter(partial(file.read, 1 << 18), b""))
        pipes = {"stdout": output, "stderr": subprocess.PIPE, "text": True}
        with server, running([*command, server.url], **pipes) as process:
            complaint = process.stderr.readline()  # it would now wait for the server to return
        assert "closed the connection" in complaint, complaint
        output.seek(0)
        return json_lines(output.read())

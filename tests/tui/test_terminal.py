"""The real demo in a real terminal."""

import shlex
import subprocess

from tests.support.programs import TUIMODEM, need, wait_for


def test_the_demo_is_read_typed_in_resized_and_left_in_tmux(tmp_path, monkeypatch):
    need("tmux")
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.chdir(tmp_path)  # a socket's path must be short
    written = tmp_path / "written"

    def tmux(*words):
        command = ["tmux", "-f", "/dev/null", "-S", "socket", *words]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout

    def shows(text):
        wait_for(lambda: text in tmux("capture-pane", "-p"), text, seconds=120)

    script = f"read; {shlex.join(TUIMODEM)} demo --ascii; echo exit $?; read"
    tmux("new-session", "-d", "-x", "80", "-y", "24", shlex.join(["bash", "-c", script]))
    try:
        tmux("pipe-pane", f"cat > {shlex.quote(str(written))}")
        tmux("send-keys", "Enter")
        shows("SIMULATED")
        shows("Welcome")  # decoded from the band
        tmux("send-keys", "héllo", "C-t")
        shows(">hello")  # in the receive pane, once it has left
        tmux("send-keys", "C-x")
        shows(" RX")
        tmux("resize-window", "-x", "160", "-y", "50")
        shows("Sync")
        tmux("send-keys", "C-q")
        shows("exit 0")
        assert tmux("display-message", "-p", "#{alternate_on}") == "0\n"
    finally:
        tmux("kill-server")
    assert written.read_bytes().isascii()

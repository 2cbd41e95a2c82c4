"""What the screen costs on the demo band: bytes, CPU and key echo, and the same through a day.

python -m benchmarks.screen links    # a local terminal, SSH and --low-bandwidth
python -m benchmarks.screen day      # two minutes of the station's events, 720 times over
python -m benchmarks.screen live     # the real station and monitor, as fast as they go
"""

import argparse
import contextlib
import socket
import statistics
import sys
import threading
import time

from benchmarks.console import Console, cpu_s, memory_mb, private_home
from tests.support.programs import TUIMODEM
from tests.support.station import serving
from tuimodem.station import commands, events, wire

SIZE = (120, 40)
LINKS = {
    "local": ((), {}),
    "SSH": ((), {"SSH_TTY": "/dev/pts/0"}),
    "--low-bandwidth": (("--low-bandwidth",), {"SSH_TTY": "/dev/pts/0"}),
}
KEYS = [chr(code) for code in range(0x410, 0x450)]  # Cyrillic: nothing else on screen is
KEY_GAP_S = 0.137  # a quick typist, out of step with the screen's timers
LOOP_S = 120
STREAMED = (events.WaterfallRow, events.Scopes, events.Text, events.Band, events.Status)

# The screen as `attach` starts it, but on a socket that we hold the other end of.
SCREEN = """
import socket, sys
from tuimodem.station.client import Client
from tuimodem.tui.run import run_screen
client = Client(socket.socket(fileno=int(sys.argv[1])), "screen", "day")
run_screen(client, ascii_only=False, low_bandwidth=False, keys={})
"""


def load(console, seconds):
    """Kilobytes a second, and the share of a core in percent."""
    written, before_s = len(console.output), cpu_s(console.process)
    console.watch(seconds)
    kilobytes = (len(console.output) - written) / 1000
    return kilobytes / seconds, 100 * (cpu_s(console.process) - before_s) / seconds


def echo_ms(console):
    """The median and the worst time from a key to its character."""
    times_s = []
    for key in KEYS:
        console.type(key)
        times_s.append(console.watch(10, until=key))
        console.watch(KEY_GAP_S)
    console.type("\x15")  # clears the transmit pane
    return 1000 * statistics.median(times_s), 1000 * max(times_s)


def wait_for_a_full_band(station):
    remote = station.attach("watcher")
    while len(remote[events.Band].signals) < 6:
        time.sleep(1)
    remote.client.close()


def links(seconds):
    print("| Link | kB/s | CPU | Echo, median | Echo, worst | First picture |\n" + "|---" * 6 + "|")
    with serving("--source", "demo") as station:
        wait_for_a_full_band(station)
        for name, (flags, environment) in LINKS.items():
            command = [*TUIMODEM, "attach", "--socket", station.socket, *flags]
            with Console(command, *SIZE, environment) as console:
                first_s = console.watch(30, until="Receive")
                console.watch(3)
                kilobytes, cpu = load(console, seconds)
                median, worst = echo_ms(console)
            print(
                f"| {name} | {kilobytes:.1f} | {cpu:.1f} % | {median:.0f} ms | {worst:.0f} ms "
                f"| {first_s:.2f} s |",
                flush=True,
            )
    with Console([*TUIMODEM, "demo"], *SIZE) as console:
        print(f"\n`tuimodem demo` shows after {console.watch(60, until='Receive'):.2f} s.")


def recorded():
    """A real station's greeting, and then its events as one packet for each waterfall row."""
    with serving("--source", "demo") as station:
        wait_for_a_full_band(station)
        remote = station.attach()
        greeting = remote.seen.index(events.Synced(0)) + 1
        time.sleep(LOOP_S)
        seen = list(remote.seen)
    packets = [b""]
    for event in seen[greeting:]:
        packets[-1] += wire.pack(event) if isinstance(event, STREAMED) else b""
        if isinstance(event, events.WaterfallRow):
            packets.append(b"")
    return b"".join(map(wire.pack, seen[:greeting])), packets


class Player(threading.Thread):
    """Plays the station in real time, or flat out while `owed_loops` is above zero."""

    def __init__(self, link, greeting, packets):
        super().__init__(daemon=True)
        self.owed_loops = 0
        self._typed = ""
        self._link, self._greeting, self._packets = link, greeting, packets
        self._unpacker = wire.Unpacker(commands.Command, wire.MAX_COMMAND_BYTES)

    def run(self):
        with contextlib.suppress(OSError):
            self._link.sendall(self._greeting)
            while True:
                for packet in self._packets:
                    if self.owed_loops:
                        break
                    self._link.sendall(packet + self._answers())
                    time.sleep(0.1)
                while self.owed_loops:
                    self._link.sendall(b"".join(self._packets))
                    self.owed_loops -= 1

    def _answers(self):
        try:
            told = list(self._unpacker.feed(self._link.recv(1 << 16, socket.MSG_DONTWAIT)))
        except BlockingIOError:
            return b""
        answers = []
        for command in told:
            match command:
                case commands.Type(text):
                    self._typed += text
                case commands.ClearTransmit():
                    self._typed = ""
                case commands.Sync(token):
                    answers += [events.Transmit(unsent=self._typed), events.Synced(token)]
        return b"".join(map(wire.pack, answers))


def day(hours):
    """Every measurement is taken in real time, on the same stretch of the recording."""
    ours, theirs = socket.socketpair()
    player = Player(ours, *recorded())
    command = [sys.executable, "-c", SCREEN, theirs.fileno()]
    print("| Hour | Memory | CPU | Echo, median |\n" + "|---" * 4 + "|")
    with ours, theirs, Console(command, *SIZE, pass_fds=[theirs.fileno()]) as console:
        player.start()
        for quarter in range(5):
            while player.owed_loops:
                console.watch(0.2)
                console.output.clear()
            console.watch(3)
            _, cpu = load(console, 15)
            median, _ = echo_ms(console)
            print(
                f"| {quarter * hours / 4:g} | {memory_mb(console.process):.1f} MB | {cpu:.1f} % "
                f"| {median:.0f} ms |",
                flush=True,
            )
            player.owed_loops = round(hours / 4 * 3600 / LOOP_S) * (quarter < 4)


def live(hours):
    """CPU is given for each hour of signal, so that slowing shows."""
    print("| Hour | Station | Its CPU | Screen | Its CPU |\n" + "|---" * 5 + "|")
    with serving("--source", "demo", "--speed", 100) as station:
        remote = station.attach("watcher")
        command = [*TUIMODEM, "attach", "--socket", station.socket]
        with Console(command, *SIZE) as console:
            processes = station.process, console.process
            before_s = [0.0, 0.0]
            for part in range(1, 7):
                while remote[events.Playback].position_s < part * hours * 3600 / 6:
                    console.output.clear()
                    del remote.seen[:-1000]
                    console.watch(0.5)
                now_s = [cpu_s(process) for process in processes]
                cells = [
                    f"{memory_mb(process):.1f} MB | {(now - before) * 6 / hours:.0f} s"
                    for process, now, before in zip(processes, now_s, before_s, strict=True)
                ]
                print(f"| {part * hours / 6:.2g} | {' | '.join(cells)} |", flush=True)
                before_s = now_s


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=["links", "day", "live"], nargs="?", default="links")
    parser.add_argument("--seconds", type=float, default=60, help="to watch each link")
    parser.add_argument("--hours", type=float, default=24, help="in the day")
    args = parser.parse_args()
    with private_home():
        if args.part == "links":
            links(args.seconds)
        else:
            (day if args.part == "day" else live)(args.hours)


if __name__ == "__main__":
    main()

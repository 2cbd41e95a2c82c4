"""Makes docs/screenshot.png from a run of the demo: `python -m benchmarks.screenshot`."""

from benchmarks.console import Console, private_home
from benchmarks.picture import picture
from tests.support.programs import ROOT, TUIMODEM

SIZE = (144, 44)


def main():
    with private_home(), Console([*TUIMODEM, "demo"], *SIZE) as console:
        console.watch(300, until="kitchen")
        console.type("\x19\t\tRobin\r")  # pick the call, and note the name
        console.type("KC5XJV de N0CALL hello Robin, good copy here, and no mouse in sight")
        console.watch(300, until="snowing")
        console.watch(2)
        picture(console.screen()).save(ROOT / "docs" / "screenshot.png", optimize=True)


if __name__ == "__main__":
    main()

"""The 48 macros: the package's defaults, under whatever the user's file changes."""

import re
from collections.abc import Mapping
from pathlib import Path

from tuimodem.errors import ModemError
from tuimodem.plaintext import one_line, plain
from tuimodem.station.files.toml import TomlFile
from tuimodem.station.macros import tags

FORMAT_VERSION = 1
BANKS, KEYS = 4, 12
MAX_LABEL = 40
DEFAULTS = Path(__file__).with_name("defaults.toml")
_KEY = re.compile(r"bank([1-4])\.f([1-9]|1[0-2])\.(label|text)")
_BLANK = f"# tuimodem's macros, where they differ from the defaults.\nversion = {FORMAT_VERSION}\n"

Macro = tuple[str, str]  # label and text


class MacroBook:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.macros: list[Macro] = [("", "")] * (BANKS * KEYS)
        self._read(DEFAULTS)
        self._read(path)

    def _read(self, path: Path) -> TomlFile:
        file = TomlFile(path, FORMAT_VERSION)
        for key, value in file.values.items():
            if not (found := _KEY.fullmatch(key)):
                raise file.error(key, f"unknown key {key!r}; did you mean {_nearest(key)!r}?")
            index = (int(found[1]) - 1) * KEYS + int(found[2]) - 1
            label, text = self.macros[index]
            is_label = found[3] == "label"
            self.macros[index] = (
                (one_line(str(value)), text) if is_label else (label, plain(str(value)))
            )
        return file

    def save(self, changed: Mapping[int, Macro]) -> None:
        """All of them or none. A file that has been broken meanwhile is left alone."""
        import tomlkit

        values: dict[str, object] = {}
        for index, (label, text) in changed.items():
            if not 0 <= index < len(self.macros) or len(label) > MAX_LABEL:
                raise ModemError(
                    f"there are {len(self.macros)} macros, with labels of up to {MAX_LABEL}"
                )
            tags.parse(text := plain(text))
            multiline = "\n" in text and not text.startswith("\n")  # TOML drops a first newline
            values[f"{_table(index)}.label"] = one_line(label)
            values[f"{_table(index)}.text"] = tomlkit.string(text, multiline=multiline)
        self._read(self._path).save(values, _BLANK)
        self._read(self._path)


def _table(index: int) -> str:
    return f"bank{index // KEYS + 1}.f{index % KEYS + 1}"


def _nearest(key: str) -> str:
    from difflib import get_close_matches

    known = [f"{_table(i)}.{part}" for i in range(BANKS * KEYS) for part in ("label", "text")]
    return get_close_matches(key, known, n=1, cutoff=0)[0]

"""The configuration file, and where everything else is kept."""

import json
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import platformdirs

from tuimodem.errors import ModemError
from tuimodem.modes.mode import Mode, Value
from tuimodem.plaintext import one_line
from tuimodem.station.files.settings import MODE_SETTINGS, SECTIONS, SETTINGS
from tuimodem.station.files.toml import TomlFile

FORMAT_VERSION = 1
MAX_VALUE = 1000  # characters
_KNOWN = SETTINGS | MODE_SETTINGS


class Config:
    """`config["station.call"]` is the command line's value, or the file's, or the default."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or platformdirs.user_config_path("tuimodem", False) / "config.toml"
        self.keys: dict[str, str] = {}  # the screen's actions, by id
        self._values: dict[str, Value] = {}
        self.changes = 0  # counts them, for whoever shows the values
        self.exists = self._load().exists

    def _load(self) -> TomlFile:
        file = TomlFile(self.path, FORMAT_VERSION)
        for key, value in file.values.items():
            try:
                if key.startswith("keys."):
                    self.keys[key.removeprefix("keys.")] = str(value).lower()
                else:
                    self._values.setdefault(key, _checked(key, value))
            except ModemError as error:
                raise file.error(key, str(error)) from error
        return file

    def __getitem__(self, key: str) -> Any:
        return self._values.get(key, _KNOWN[key].default)

    def override(self, values: Mapping[str, object]) -> None:
        """Change settings for this run only. None leaves one as it is."""
        self._values |= {k: _checked(k, value) for k, value in values.items() if value is not None}
        self.changes += 1

    def save(self, values: Mapping[str, object]) -> None:
        """Check and save all of `values` or none. A file that has been broken is left alone."""
        checked = {key: _checked(key, value) for key, value in values.items()}
        self._load().save(checked, blank_file())
        self.override(checked)
        self.exists = True

    def options(self, mode: Mode) -> dict[str, Value]:
        """Those of a mode's options that have been set."""
        keys = {option.name: f"modes.{mode.name}.{option.name}" for option in mode.options}
        return {name: self._values[key] for name, key in keys.items() if key in self._values}

    @property
    def watch_list(self) -> list[str]:
        return str(self["receive.watch"]).replace(",", " ").split()

    @property
    def macros_path(self) -> Path:
        return self.path.with_name("macros.toml")

    @property
    def folder(self) -> Path:
        """Where the logbook, the receive logs and recordings go."""
        if chosen := self["log.folder"]:
            return self.path.parent / Path(chosen).expanduser()
        return platformdirs.user_data_path("tuimodem", False)


def _checked(key: str, value: object) -> Value:
    if key not in _KNOWN:
        same_name = [known for known in SETTINGS if known.endswith("." + key.rpartition(".")[2])]
        nearest = get_close_matches(key, same_name or _KNOWN, n=1, cutoff=0)[0]
        raise ModemError(f"unknown setting {key!r}; did you mean {nearest!r}?")
    if isinstance(value, list):
        value = ("," if key == "packet.path" else " ").join(map(str, value))
    if len(str(value)) > MAX_VALUE:
        raise ModemError(f"{key} is over the limit of {MAX_VALUE} characters; shorten it")
    return _KNOWN[key].parse(one_line(value) if isinstance(value, str) else value)


def blank_file() -> str:
    """Every default, each with its comment."""
    lines = ["# tuimodem's settings. Saving from the screen keeps your comments."]
    lines.append(f"version = {FORMAT_VERSION}")
    for section, options in SECTIONS.items():
        lines += ["", f"[{section}]"]
        for option in options:
            lines += [f"# {option.help}", f"{option.name} = {json.dumps(option.default)}"]
    return "\n".join(lines) + "\n"

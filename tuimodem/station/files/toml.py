"""TOML as people type it: any letter case, values without their quotes, and a format version."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from tuimodem.errors import ModemError
from tuimodem.station.files.text import read_text, replace_file

_ASSIGNMENT = re.compile(r"(\s*[\w.-]+\s*=\s*)([^\s\[{#].*?)(\s+#.*|\s*)")
_SPACING = re.compile(r"^\s*(?:[\w.-]+\s*=\s*)?|(?<!\s)\s+$")  # web pages put no-break spaces here
_QUOTES = "\"'“”„‘’"


def normal(key: str) -> str:
    return key.strip().lower().replace("-", "_")


def _is_value(text: str) -> bool:
    try:
        tomllib.loads(f"value = {text}")
    except (ValueError, RecursionError):
        return False
    return True


def _mended(text: str) -> str:
    """Quote what is not TOML but can mean only itself: `14.070M`, `1,5`, `True`, `“N0CALL”`."""
    lines, in_long_string = text.split("\n"), False
    for number, line in enumerate(lines):
        long_quotes = line.count('"""') + line.count("'''")
        if not in_long_string and not long_quotes:
            line = lines[number] = _SPACING.sub(lambda found: found[0].replace("\xa0", " "), line)
            found = _ASSIGNMENT.fullmatch(line)
            if found and not _is_value(found[2] + found[3]):
                value = found[2]
                if len(value) > 1 and value[0] in _QUOTES and value[-1] in _QUOTES:
                    value = value[1:-1]
                if not any(quote in value for quote in _QUOTES):
                    lines[number] = f"{found[1]}'{value}'{found[3]}"
        in_long_string ^= long_quotes % 2 == 1
    return "\n".join(lines)


class TomlFile:
    """`values` holds every value by its dotted key in lower case. A missing file is empty."""

    def __init__(self, path: Path, version: int) -> None:
        self.path = path
        try:
            self.exists = path.exists()
        except OSError as error:
            raise ModemError(f"cannot read {path}: {error.strerror}") from error
        self._text = _mended(read_text(path)) if self.exists else ""
        try:
            pairs = list(_flattened(tomllib.loads(self._text)))
        except (ValueError, RecursionError) as error:
            raise ModemError(f"{path} is not valid TOML: {error}; mend that line") from error
        self.values: dict[str, Any] = {}
        for key, value in pairs:
            if key in self.values:
                raise self.error(key, f"{key} is set twice; keep one")
            self.values[key] = value
        found = str(self.values.pop("version", version))
        if found not in map(str, range(1, version + 1)):
            raise self.error("version", f"format version {found} is unknown; upgrade tuimodem")

    def error(self, key: str, problem: str) -> ModemError:
        """`problem`, with the line on which `key` or its table stands."""
        table, where = "", ""
        for number, line in enumerate(self._text.split("\n"), 1):
            bare = normal(re.sub(r"[\s\"']", "", line))
            if heading := re.match(r"\[+([\w.]+)\]", bare):
                table = heading[1] + "."
            elif "=" in bare and f"{key}.".startswith(f"{table}{bare.partition('=')[0]}."):
                where = f", line {number}"
                break
        return ModemError(f"{self.path}{where}: {problem}")

    def save(self, changes: Mapping[str, Any], blank: str) -> None:
        """Change only these values, keeping every comment. A new file starts out as `blank`."""
        import tomlkit

        document = tomlkit.parse(self._text if self._text.strip() else blank)
        for key, value in changes.items():
            *tables, name = key.split(".")
            table: Any = document
            for depth, part in enumerate(tables, 1):
                if _spelling(table, part) not in table:
                    table[part] = tomlkit.table(is_super_table=depth < len(tables))
                table = table[_spelling(table, part)]
            table[_spelling(table, name)] = value
        replace_file(self.path, tomlkit.dumps(document).encode())


def _spelling(table: Mapping[str, Any], key: str) -> str:
    return next((written for written in table if normal(written) == key), key)


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{normal(key)}.")
        else:
            yield prefix + normal(key), value

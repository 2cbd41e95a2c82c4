"""SigMF 1.2: headerless samples, with a JSON file beside them that describes them."""

import contextlib
import json
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from tuimodem import __version__
from tuimodem.arrays import Baseband
from tuimodem.devices.sdr.packing import pack
from tuimodem.errors import ModemError

MAX_METADATA_BYTES = 32 * 1024 * 1024  # some hundred thousand annotations
_DATATYPES = {"cu8": "cu8", "cs8": "ci8", "cs16": "ci16_le", "cf32": "cf32_le"}
_READABLE = re.compile(r"c([ui]8|i16|i32|f32|f64)(?:_([lb])e)?")


def _in_core(name: str) -> str:
    return f"core:{name}"


class _Global(Struct, rename=_in_core):
    datatype: str
    sample_rate: float | None = None
    num_channels: Annotated[int, Meta(ge=1, le=1)] = 1


class Capture(Struct, rename=_in_core):
    """From sample `sample_start` on, the centre is `frequency`."""

    sample_start: int = 0
    frequency: float | None = None


class _Metadata(Struct, rename={"whole": "global"}):
    whole: _Global
    captures: list[Capture] = msgspec.field(default_factory=list)


@dataclass(frozen=True)
class Description:
    encoding: str  # as numpy spells it
    rate_hz: float | None
    captures: list[Capture]


def pair(path: Path) -> tuple[Path, Path]:
    """The metadata and the data that `path`, the name of either or of neither, stands for."""
    stem = re.sub(r"(?i)\.sigmf(-meta|-data)?$", "", path.name)
    case = str.upper if path.suffix.startswith(".SIGMF") else str.lower
    return path.parent / (stem + case(".sigmf-meta")), path.parent / (stem + case(".sigmf-data"))


def parse(metadata: bytes) -> Description:
    """Raises ValueError."""
    try:
        found = msgspec.json.decode(metadata.removeprefix(b"\xef\xbb\xbf"), type=_Metadata)
    except (msgspec.DecodeError, RecursionError) as error:
        raise ValueError(f"it is not SigMF metadata for one channel ({error})") from error
    datatype = _READABLE.fullmatch(found.whole.datatype)
    if not datatype:
        kinds = "cu8, ci8, ci16, ci32, cf32 or cf64"
        raise ValueError(f"its datatype is {found.whole.datatype[:20]!r}, not {kinds}")
    kind, order = datatype.groups()
    encoding = f"{'>' if order == 'b' else '<'}{kind[0]}{int(kind[1:]) // 8}"
    captures = sorted(found.captures, key=lambda capture: capture.sample_start)
    return Description(encoding.replace("<u1", "u1"), found.whole.sample_rate, captures)


def describe(path: Path) -> Description:
    """Read the metadata of the recording at `path`."""
    metadata, _ = pair(path)
    if path.suffix.lower() == ".sigmf" and not metadata.exists() and path.exists():
        raise ModemError(f"{path} is an archive; unpack it with `tar xf` and give its .sigmf-meta")
    cure = "mend it, or give the .sigmf-data file with --format and --rate"
    try:
        with metadata.open("rb") as file:
            text = file.read(MAX_METADATA_BYTES + 1)
        if len(text) > MAX_METADATA_BYTES:
            raise ValueError(f"it is longer than {MAX_METADATA_BYTES >> 20} MiB")
        return parse(text)
    except OSError as error:
        raise ModemError(f"cannot read {metadata}: {error.strerror}; {cure}") from error
    except ValueError as error:
        raise ModemError(f"cannot read {metadata}: {error}; {cure}") from error


class SigmfWriter:
    """The metadata is written first and at each retuning, so a crash leaves a whole recording."""

    def __init__(self, path: Path, format: str, rate_hz: float) -> None:
        self._metadata, self._data = pair(path)
        self._format, self._rate_hz = format, rate_hz
        self._captures: list[dict[str, Any]] = []
        self._count = 0
        try:
            self._data.parent.mkdir(parents=True, exist_ok=True)
            self._file = self._data.open("wb")
        except OSError as error:
            raise self._failure(error) from error

    def write(self, samples: Baseband, center_hz: float | None) -> None:
        try:
            if not self._captures or self._captures[-1].get("core:frequency") != center_hz:
                self._start_capture(center_hz)
            self._file.write(pack(samples, self._format))
        except OSError as error:
            raise self._failure(error) from error
        self._count += len(samples)

    def close(self) -> None:
        with contextlib.suppress(OSError):  # a full disk, which `write` has reported
            self._file.close()

    def _start_capture(self, center_hz: float | None) -> None:
        now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
        tuned = {} if center_hz is None else {"core:frequency": center_hz}
        self._captures.append({"core:sample_start": self._count, "core:datetime": now} | tuned)
        whole = {
            "core:datatype": _DATATYPES[self._format],
            "core:sample_rate": self._rate_hz,
            "core:version": "1.2.0",
            "core:recorder": f"tuimodem {__version__}",
        }
        metadata = {"global": whole, "captures": self._captures, "annotations": []}
        draft = self._metadata.with_suffix(".part")
        draft.write_text(json.dumps(metadata, indent=2) + "\n")
        draft.replace(self._metadata)

    def _failure(self, error: OSError) -> ModemError:
        return ModemError(f"cannot write {self._data}: {error.strerror}; record somewhere else")

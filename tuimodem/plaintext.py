"""Makes untrusted text safe to show: anyone with a transmitter can send an escape sequence."""

import re

# C0 and C1 controls but newline and backspace, DEL, line separators, bidi overrides, surrogates.
_UNSAFE = re.compile(
    "[\x00-\x07\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)


def plain(text: str) -> str:
    """`text` with no control character but newline and backspace. A tab becomes a space."""
    return _UNSAFE.sub("", text).replace("\t", " ")


def one_line(text: str) -> str:
    """`text` with no control character at all."""
    return erase(plain(text)).replace("\n", " ")


def erase(text: str) -> str:
    """`text` with its backspaces carried out. None reaches past the start of its line."""
    if "\b" not in text:
        return text
    kept: list[str] = []
    for character in text:
        if character != "\b":
            kept.append(character)
        elif kept and kept[-1] != "\n":
            kept.pop()
    return "".join(kept)

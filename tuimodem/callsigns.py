"""Finds amateur call signs in text."""

import re

# Article 19 of the Radio Regulations: a prefix, one digit, and up to four letters. Only these nine
# letters are a prefix alone, and no prefix starts with Q, 0 or 1.
_PREFIX = r"(?:[BFGIKMNRW]|[A-PR-Z][A-Z]|[ACDEHJLPSTVYZ][2-9]|[2-9][A-Z]|3D[A2])"
_HOME = rf"{_PREFIX}[0-9][A-Z]{{1,4}}"
_AWAY = rf"{_PREFIX}[0-9]?"
_CALL = re.compile(
    rf"(?<![^\W_])(?a:(?:{_AWAY}/)?(?P<home>{_HOME})(?:/[A-Z0-9]{{1,4}}){{0,2}})(?![^\W_])",
    re.IGNORECASE,
)


def find_calls(text: str) -> list[re.Match[str]]:
    """Every call sign, in either letter case. Group "home" lacks a portable prefix and suffix."""
    return list(_CALL.finditer(text))


def is_call(text: str) -> bool:
    return _CALL.fullmatch(text) is not None

"""Frequencies as people type them."""

import re

from tuimodem.errors import ModemError

_FREQUENCY = re.compile(r"([-+]?[\d.,]{1,30}(?:e\d{1,2})?)([kmg]?)(?:hz)?", re.ASCII)
_EXPONENTS = {"": 0, "k": 3, "m": 6, "g": 9}


def parse_hz(text: str) -> float:
    """Hertz from `1500`, `14.070M`, `14070 kHz`, `14,070 MHz`, `14.070.000` or `2.4e6`."""
    unreadable = ModemError(f"{text!r} is not a frequency; write it like 1500, 7040k or 14.070M")
    found = _FREQUENCY.fullmatch(re.sub(r"[\s_']", "", text.lower()))
    if not found:
        raise unreadable
    number, prefix = found.groups()
    if re.fullmatch(r"\d{1,3},\d{3}", number) and prefix == "k":
        whole, part = number.split(",")
        raise ModemError(f"{text!r} is ambiguous; write {whole}{part}k or {whole}.{part}k")
    if re.fullmatch(r"\d{1,3}(\.\d{3}){2,}(,\d*)?|\d{1,3}\.\d{3},\d*", number):
        number = number.replace(".", "")  # points between the thousands
    elif re.fullmatch(r"\d{1,3}(,\d{3})+(\.\d*)?", number) and (not prefix or len(number) > 7):
        number = number.replace(",", "")  # commas between the thousands
    try:
        return round(float(number.replace(",", ".")) * 10.0 ** _EXPONENTS[prefix], 6)
    except ValueError:
        raise unreadable from None

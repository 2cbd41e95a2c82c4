"""XML-RPC itself: reads a call with care, checks its types, and answers it."""

import re
import threading
import xmlrpc.client
from collections.abc import Sequence
from typing import Any

from tuimodem.errors import ModemError
from tuimodem.servers.fldigi import Methods

FAULT = -1  # the only code that Fldigi uses
MAX_MULTICALL = 100
_TYPES = {
    "b": (bool, int),
    "i": (int,),
    "d": (float, int),
    "s": (str,),
    "6": (bytes,),
    "A": (list,),
}
# Programs built on Fldigi's library send what XML forbids: control characters, and a processing
# instruction with no space after its name.
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
_PROLOGUE = re.compile(r"\A(?:\s*<\?[^>]*>)*")


class BadCallError(ValueError):
    """Not an XML-RPC call, or not one that is safe to read."""


def read_call(body: bytes) -> tuple[str, Sequence[Any]]:
    """The method's name and its parameters."""
    try:
        text = body.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = body.decode("cp1252", errors="replace")
    text = _PROLOGUE.sub("", _CONTROLS.sub("", text))
    if "<!DOCTYPE" in text:  # the only place where an entity can be declared
        raise BadCallError("XML entities and document types are refused")
    try:
        parameters, name = xmlrpc.client.loads(text, use_builtin_types=True)
    except Exception as error:  # it raises whatever its conversions of bad values do
        raise BadCallError("this is not an XML-RPC call") from error
    if name is None:
        raise BadCallError("the call names no method")
    return name, parameters


class Dispatcher:
    """Carries out one call at a time, whichever client it comes from."""

    def __init__(self, methods: Methods) -> None:
        self._turn = threading.Lock()
        self._methods: Methods = methods | {
            "fldigi.list": ("A:n", self._list),
            "system.listMethods": ("A:n", lambda: sorted(self._methods)),
            "system.multicall": ("A:A", self._multicall),
        }

    def answer(self, name: str, parameters: Sequence[Any]) -> bytes:
        result: tuple[Any] | xmlrpc.client.Fault
        try:
            with self._turn:
                result = (self._call(name, parameters),)
        except ModemError as error:
            result = xmlrpc.client.Fault(FAULT, str(error))
        return xmlrpc.client.dumps(result, methodresponse=True).encode()

    def _call(self, name: str, parameters: Sequence[Any]) -> Any:
        """As with Fldigi, spare parameters are ignored, and no result is an empty string."""
        if name not in self._methods:
            raise ModemError(f"{name[:80]}: unknown method name")
        signature, method = self._methods[name]
        kinds = signature.partition(":")[2].strip("n")
        if len(parameters) < len(kinds) or not all(map(_fits, kinds, parameters)):
            raise ModemError(f"type error: the signature of {name} is {signature}")
        result = method(*parameters[: len(kinds)])
        return "" if result is None else result

    def _list(self) -> list[dict[str, str]]:
        return [
            {"name": name, "signature": signature, "help": ""}
            for name, (signature, _) in sorted(self._methods.items())
        ]

    def _multicall(self, calls: list[Any]) -> list[Any]:
        if len(calls) > MAX_MULTICALL:
            raise ModemError(f"a multicall holds at most {MAX_MULTICALL} calls")
        return [self._one_of_many(call) for call in calls]

    def _one_of_many(self, call: Any) -> Any:
        try:
            match call:
                case {"methodName": str(name), "params": list(given)} if name != "system.multicall":
                    return [self._call(name, given)]
            raise ModemError("a multicall holds plain calls, each with methodName and params")
        except ModemError as error:
            return {"faultCode": FAULT, "faultString": str(error)}


def _fits(kind: str, value: Any) -> bool:
    return type(value) in _TYPES[kind] and (type(value) is not int or abs(value) < 2**53)

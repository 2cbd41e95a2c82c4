"""Actions, and the keys that run them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from textual.keys import Keys, key_to_character

from tuimodem.errors import ModemError, suggestion

if TYPE_CHECKING:
    from tuimodem.tui.desk import Desk

_NAMED_KEYS = {key.value.rpartition("+")[2] for key in Keys}
_MODIFIERS = ("alt", "ctrl", "shift", "super")  # in the order in which Textual names them
_SYMBOLS = {"left": "←", "right": "→", "up": "↑", "down": "↓"}
_SHORT_NAMES = {"pageup": "PgUp", "pagedown": "PgDn", "escape": "Esc"}


@dataclass(frozen=True)
class Action:
    id: str  # in the config's [keys] table
    keys: str  # with spaces between
    title: str
    run: Callable[[Desk], None]
    # always: even over a dialog. guarded: it keys the radio or loses text, so its letter works
    # only after the leader key, and not for someone who thinks that the transmit pane has focus.
    reach: Literal["usual", "always", "guarded"] = "usual"


@dataclass(frozen=True)
class Group:
    title: str
    actions: Sequence[Action]
    needs: type | None = None  # an event that only some stations send
    excuse: str = ""  # what to say when it has not come


class Keymap:
    def __init__(self, groups: Sequence[Group], rebound: Mapping[str, str]) -> None:
        self.groups = groups
        self._actions = {action.id: action for group in groups for action in group.actions}
        self._by_key = {
            key: action
            for action in self._actions.values()
            if action.id not in rebound
            for key in action.keys.split()
        }
        for name, keys in rebound.items():
            self._rebind(name, keys, rebound)
        for name in ("abort", "quit"):
            if all(len(key) == 1 for key in self.keys(name)):
                raise ModemError(
                    f"[keys] leaves {name} no key that works while typing; give it one"
                )

    def __getitem__(self, name: str) -> Action:
        return self._actions[name]

    def action_for(self, key: str) -> Action | None:
        return self._by_key.get(key)

    def keys(self, name: str) -> list[str]:
        return [key for key, action in self._by_key.items() if action.id == name]

    def labels(self, name: str, typing: bool = False) -> list[str]:
        """An action's keys as shown. While typing, a letter needs the leader key before it."""
        after_leader = typing or self[name].reach == "guarded"
        leader = "".join(f"{_label(key)} " for key in self.keys("leader")[:1])
        return [
            leader * (after_leader and (len(key) == 1 or key == "space")) + _label(key)
            for key in self.keys(name)
        ]

    def _rebind(self, name: str, keys: str, rebound: Mapping[str, str]) -> None:
        if name not in self._actions:
            raise ModemError(f"[keys] has no action {name!r}; {suggestion(name, self._actions)}")
        for key in map(_key_name, keys.replace(",", " ").split() or keys.split()):
            if (owner := self._by_key.get(key)) and owner.id in rebound and owner.id != name:
                raise ModemError(f"[keys] gives {key} to {owner.id} and {name}; change one")
            self._by_key[key] = self._actions[name]


def _key_name(spelling: str) -> str:
    """A key as a person spells it ("Ctrl+J", "^J", "comma"), as Textual names it."""
    if len(spelling) == 1:
        return spelling
    text = spelling.lower()
    *modifiers, base = ("ctrl+" + text[1:] if text[0] == "^" else text).split("+")
    character = base if len(base) == 1 else key_to_character(base) if base.isascii() else None
    if not set(modifiers) <= set(_MODIFIERS) or not (character or base in _NAMED_KEYS):
        raise ModemError(f"[keys] has no key {spelling!r}; write it like ctrl+e, f5, pageup or m")
    if modifiers == ["shift"] and len(base) == 1:
        return base.upper()
    if character and not modifiers and base not in _NAMED_KEYS:
        return character
    return "+".join([*sorted(set(modifiers)), base])


def _label(key: str) -> str:
    *modifiers, base = key.split("+") if len(key) > 1 else [key]
    if len(base) > 1 or modifiers:
        base = _SYMBOLS.get(base) or _SHORT_NAMES.get(base) or base.capitalize()
    return "".join("^" if name == "ctrl" else f"{name.capitalize()}+" for name in modifiers) + base

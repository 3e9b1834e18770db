"""Keywords as the config's settings."""

import json
import os
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from difflib import get_close_matches
from numbers import Integral, Real

from . import _native
from ._errors import InputError

_MEANT = {
    **{name: name for name in ("rules", "plan_rules", "factors", "progress", "on_progress", "config", "seed")},
    **dict.fromkeys(("time_limit", "timeout", "seconds", "max_runtime"), "time"),
    **{name: f'matrix={{"{name}": ...}}' for name in ("distances", "durations")},
    **{name: f'travel={{"{name}": ...}}' for name in ("speed", "detour")},
    "callback": "on_progress",
}
"""What a keyword that does not exist may stand for, where the config's keys give no hint."""


def apply(solver: _native.Solver, settings: Mapping[str, object]) -> None:
    """A keyword that is `None` is as good as not given."""
    for key, value in settings.items():
        if key == "time" and isinstance(value, timedelta):
            value = value.total_seconds()
        if key == "now" and isinstance(value, timedelta):
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            value = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        if value is not None:
            try:
                solver.set(key, _toml(key, value))
            except InputError as error:
                message = str(error).removeprefix("set: ")
                if message.startswith(f"{key}: unknown key") and (near := get_close_matches(key, _MEANT, 1, 0.8)):
                    message = f"{key}: unknown key; did you mean `{_MEANT[near[0]]}`?"
                raise InputError(message) from None


def add_expressions(solver: _native.Solver, expressions: Iterable[str | Mapping[str, str]]) -> None:
    """They follow those that the config and the keywords have given."""
    added = [{"require": rule} if isinstance(rule, str) else rule for rule in expressions]
    if added:
        earlier = json.loads(solver.plugin_setting("rules", "rule") or "[]")
        rules = [*earlier, *added] if isinstance(earlier, list) else earlier
        apply(solver, {"plugins": {"rules": {"rule": rules, "enabled": True}}})


def _toml(key: str, value: object) -> str:
    if getattr(value, "ndim", None) is not None and hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Integral):
        # TOML's integers end at 2^63, and a setting that takes a larger one also takes it as text.
        return str(value) if int(value).bit_length() < 64 else _text(str(value))
    if isinstance(value, Real):
        return repr(float(value))
    if isinstance(value, str):
        return _text(value)
    if isinstance(value, os.PathLike):
        return _text(os.fsdecode(value))
    if isinstance(value, date | time):
        return _text(value.isoformat())
    if isinstance(value, Mapping):
        given = ((str(name), item) for name, item in value.items() if item is not None)
        return "{" + ", ".join(f"{_text(name)} = {_toml(f'{key}.{name}', item)}" for name, item in given) + "}"
    if isinstance(value, list | tuple | set | frozenset | range):
        return "[" + ", ".join(_toml(key, item) for item in value) + "]"
    raise InputError(f"{key}: expected a number, text, a truth value, a list or a dict, found {type(value).__name__}")


def _text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")

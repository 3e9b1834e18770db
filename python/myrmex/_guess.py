"""A guess from a function's code at the names that it reads. A name that is missed only costs a fresh start."""

import dis
import functools
from collections.abc import Iterator
from types import CodeType, FunctionType, MethodType

_MOST_FUNCTIONS = 200


def names_read_by(function: object) -> set[str]:
    """The attribute names and the strings in its code, and in the functions of its module that it may call."""
    names: set[str] = set()
    seen: set[int] = set()
    waiting = [function]
    module = getattr(getattr(function, "func", function), "__module__", None)
    while waiting and len(seen) < _MOST_FUNCTIONS:
        found = waiting.pop()
        if isinstance(found, str):
            names.add(found)
        elif id(found) not in seen and callable(found):
            seen.add(id(found))
            if getattr(found, "__module__", None) == module or found is function:
                waiting.extend(_parts(found))
    return names


def _parts(function: object) -> Iterator[object]:
    if isinstance(function, functools.partial):
        yield from (function.func, *function.args, *function.keywords.values())
    elif isinstance(function, MethodType):
        yield from (function.__func__, *vars(type(function.__self__)).values())
    elif isinstance(function, FunctionType):
        yield from function.__defaults__ or ()
        for cell in function.__closure__ or ():
            try:
                yield cell.cell_contents
            except ValueError:
                # The variable has no value yet.
                continue
        yield from _in_code(function.__code__, function.__globals__)
    elif not isinstance(function, type):
        yield from (member for member in vars(type(function)).values() if isinstance(member, FunctionType))


def _in_code(code: CodeType, variables: dict[str, object]) -> Iterator[object]:
    for instruction in dis.get_instructions(code):
        if isinstance(instruction.argval, CodeType):
            yield from _in_code(instruction.argval, variables)
        elif instruction.opname == "LOAD_GLOBAL":
            yield variables.get(instruction.argval)
        elif instruction.opname in ("LOAD_ATTR", "LOAD_CONST"):
            yield instruction.argval

"""A pickle read as data alone. Nothing that it names is imported or called, and no size that it states is trusted."""

import io
import pickletools
import struct
from typing import Any

from mnv.errors import MnvError
from mnv.records import value_record

MAX_VALUES = 100_000_000
MAX_DEPTH = 100

_OPCODES = {ord(each.code): each for each in pickletools.opcodes}
_LITERALS = ("INT", "LONG", "FLOAT", "STRING", "UNICODE", "BYTES", "BYTEARRAY")
_CONSTANTS = {"NEWTRUE": True, "NEWFALSE": False, "EMPTY_TUPLE": ()}
_DOUBLE, _INT, _SHORT, _LENGTH = (struct.Struct(each).unpack_from for each in (">d", "<i", "<H", "<I"))
_BININT1, _BINFLOAT, _BININT2, _BININT, _BINGET, _LONG_BINGET, _LONG_BINPUT, _NONE = b"KGMJhjrN"


@value_record
class Foreign:
    """In place of a class or function that the file names, and of whatever that would have made."""

    name: str


def unpickle(data: bytes) -> tuple[Any, list[str]]:
    """Lists, tuples, dicts, numbers, text and `Foreign`s; and the names of the last."""
    machine = _Machine(data)
    try:
        return machine.run(), list(machine.names)
    except (IndexError, KeyError, ValueError, TypeError, AttributeError, OverflowError, struct.error):
        raise MnvError("it is damaged or cut off, or is no PyMOL session.") from None


class _Machine:
    def __init__(self, data: bytes) -> None:
        self.names: dict[str, None] = {}
        self._data, self._stream = data, io.BytesIO(data)
        self._stack: list[Any] = []
        self._marks: list[int] = []
        self._memo: dict[int, Any] = {}
        self._closed = 0  # containers that were put into others in a row

    def run(self) -> Any:
        """Nine in ten opcodes are numbers and references, which are read here; pickletools reads the rest."""
        data, stack, memo, push, at = self._data, self._stack, self._memo, self._stack.append, 0
        for _ in range(MAX_VALUES):
            code = data[at]
            if code == _BININT1:
                push(data[at + 1])
                at += 2
            elif code == _BINFLOAT:
                push(_DOUBLE(data, at + 1)[0])
                at += 9
            elif code == _BININT2:
                push(_SHORT(data, at + 1)[0])
                at += 3
            elif code == _BININT:
                push(_INT(data, at + 1)[0])
                at += 5
            elif code == _BINGET:
                push(memo[data[at + 1]])
                at += 2
            elif code == _LONG_BINGET:
                push(memo[_LENGTH(data, at + 1)[0]])
                at += 5
            elif code == _LONG_BINPUT:
                memo[_LENGTH(data, at + 1)[0]] = stack[-1]
                at += 5
            elif code == _NONE:
                push(None)
                at += 1
            elif (opcode := _OPCODES[code]).name == "STOP":
                return stack.pop()
            else:
                self._stream.seek(at + 1)
                self._perform(opcode.name, opcode.arg.reader(self._stream) if opcode.arg else None)
                at = self._stream.tell()
        raise MnvError(f"it is past the limit of {MAX_VALUES // 10**6} million values.")

    def _perform(self, name: str, argument: Any) -> None:
        stack = self._stack
        self._closed = self._closed + 1 if name in ("APPEND", "TUPLE1", "SETITEM") else 0
        if len(self._marks) + self._closed > MAX_DEPTH:
            raise MnvError(f"it is nested past the limit of {MAX_DEPTH} levels.")
        if name.endswith("PUT") or name == "MEMOIZE":
            self._memo[len(self._memo) if argument is None else argument] = stack[-1]
        elif name.endswith("GET"):
            stack.append(self._memo[argument])
        elif any(each in name for each in _LITERALS):
            stack.append(argument)
        elif name == "MARK":
            self._marks.append(len(stack))
        elif name in _CONSTANTS:
            stack.append(_CONSTANTS[name])
        elif name not in ("PROTO", "FRAME") and not self._collect(name):
            self._name_object(name, argument)

    def _collect(self, name: str) -> bool:
        """Whether the opcode was one of those that build containers."""
        stack = self._stack
        if name in ("EMPTY_LIST", "EMPTY_SET", "LIST", "TUPLE", "FROZENSET"):
            stack.append([] if name.startswith("EMPTY") else self._marked())
        elif name in ("TUPLE1", "TUPLE2", "TUPLE3"):
            stack.append(self._last(int(name[-1])))
        elif name in ("APPEND", "APPENDS", "ADDITEMS"):
            values = self._last(1) if name == "APPEND" else self._marked()
            if not isinstance(stack[-1], Foreign):
                stack[-1].extend(values)
        elif name in ("EMPTY_DICT", "DICT", "SETITEM", "SETITEMS"):
            values = [] if name == "EMPTY_DICT" else self._last(2) if name == "SETITEM" else self._marked()
            if name.endswith("DICT"):
                stack.append({})
            if not isinstance(stack[-1], Foreign):
                # Only text keys are of use, and hashing any other could take long.
                stack[-1].update(pair for pair in zip(values[::2], values[1::2], strict=True) if type(pair[0]) is str)
        elif name in ("POP", "POP_MARK", "BUILD"):
            self._marked() if name == "POP_MARK" else stack.pop()
        elif name == "DUP":
            stack.append(stack[-1])
        else:
            return False
        return True

    def _name_object(self, name: str, argument: Any) -> None:
        stack = self._stack
        if name in ("GLOBAL", "STACK_GLOBAL", "INST"):
            words = self._last(2) if name == "STACK_GLOBAL" else argument.split(" ")
            if name == "INST":
                self._marked()
            self.names[dotted := ".".join(words)[:80]] = None
            stack.append(Foreign(dotted))
        elif name == "OBJ":
            stack.append(Foreign(self._marked()[0].name))
        elif name in ("REDUCE", "NEWOBJ", "NEWOBJ_EX"):
            maker, arguments, *_ = self._last(3 if name == "NEWOBJ_EX" else 2)
            # Old protocols store bytes as a call that encodes text. The text will do.
            stack.append(arguments[0] if maker.name == "_codecs.encode" else Foreign(maker.name))
        else:
            raise ValueError(name)

    def _marked(self) -> list[Any]:
        return self._last(len(self._stack) - self._marks.pop())

    def _last(self, count: int) -> list[Any]:
        if not 0 <= count <= len(self._stack):
            raise IndexError
        values = self._stack[len(self._stack) - count :]
        del self._stack[len(self._stack) - count :]
        return values

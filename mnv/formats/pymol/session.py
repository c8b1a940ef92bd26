"""What a session holds, as it was when saved or as one of its scenes recalls it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache, lru_cache
from typing import Any

import numpy as np

from mnv.arrays import Bytes, Floats, Ints
from mnv.errors import MnvError, unknown
from mnv.formats.compression import gunzip
from mnv.formats.pymol.atoms import atom_columns, bond_rows
from mnv.formats.pymol.unpickling import unpickle
from mnv.formats.pymol.values import Setting, Settings, expecting, numbers, settings, text
from mnv.formats.reading import check_atom_count
from mnv.records import record, value_record
from mnv.resources import DATA
from mnv.structure.columns import Column, lookup
from mnv.structure.rigid import transformed

MAX_BYTES = 1_000_000_000
MAX_OBJECTS = 10_000

_RGB = 0x40000000  # marks a colour that is given by its red, green and blue
_STORES_VIEW, _STORES_ACTIVE, _STORES_COLOR, _STORES_REPS, _STORES_FRAME = 1, 2, 4, 8, 16
_ORDINARY_NAMES = ("pymol.Session_Storage", "_codecs.encode", "copy_reg._reconstructor", "__builtin__.")


class ObjectType(IntEnum):
    MOLECULE = 1
    MAP = 2
    MESH = 3
    MEASUREMENT = 4
    SURFACE = 7
    GROUP = 12


@record
class SessionObject:
    name: str
    type: int
    enabled: bool  # and so are the groups that hold it
    color: int
    reps: int  # the bit mask of what is shown of a mesh or a measurement
    settings: Settings  # the session's, under its own
    matrix: Floats  # (4, 4): its own motion, and that of its groups
    body: Any  # as stored


@record
class Molecule:
    object: SessionObject
    atoms: dict[str, Column]
    bonds: Ints  # as `bond_rows` gives them
    states: list[tuple[Ints, Floats]]  # the atoms that have coordinates in each state, and those in the world
    state: int | None  # the one that is shown, from 0; None for all


@dataclass(eq=False)
class Session:
    objects: dict[str, SessionObject] = field(default_factory=dict)
    molecules: dict[str, Molecule] = field(default_factory=dict)  # those that are shown
    selections: dict[str, dict[str, Ints]] = field(default_factory=dict)  # the atoms of each object
    settings: Settings = field(default_factory=dict)
    own_settings: dict[int, Settings] = field(default_factory=dict)  # of atoms and bonds, by their id
    colors: dict[int, Floats] = field(default_factory=dict)  # the user's
    view: Floats = field(default_factory=lambda: np.empty(0))  # as `get_view` gives it
    shape: float = 4 / 3  # of the viewport, width over height
    scenes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def rgb(self, color: int | tuple[float, ...]) -> Bytes | None:
        """None for what is no plain colour, such as a ramp."""
        given = color if isinstance(color, tuple) else self.colors.get(color)
        if given is not None:
            return np.asarray(np.rint(np.clip(given, 0, 1) * 255), np.uint8)
        index = int(color)  # type: ignore[arg-type]
        if index >= _RGB:
            return np.array([index >> 16 & 255, index >> 8 & 255, index & 255], np.uint8)
        return np.asarray(_built_in_colors()[index]) if 0 <= index < len(_built_in_colors()) else None


@lru_cache(maxsize=1)  # each object of a session is an input, and is read by itself
def read_session(data: bytes, scene: str = "") -> Session:
    """An MnvError's message can follow "Cannot read FILE: "."""
    data = _unpacked(data)
    stored, foreign = unpickle(data)
    if not isinstance(stored, dict) or not isinstance(stored.get("names"), list):
        raise MnvError("it is a pickle, but no PyMOL session.")
    if len(stored["names"]) > MAX_OBJECTS:
        raise MnvError(f"it is past the limit of {MAX_OBJECTS:,} objects.")
    session = Session()
    session.left_out += [f"a plugin's data ({name})" for name in foreign if not name.startswith(_ORDINARY_NAMES)]
    with expecting("its settings"):
        session.settings = settings(stored.get("settings"))
        session.own_settings = {int(key): settings(rows) for key, rows in stored.get("unique_settings") or ()}
        session.colors = {int(row[1]): numbers(row[2], float).reshape(3) for row in stored.get("colors") or ()}
        width, height = (float(each) for each in (stored.get("main") or (0, 0))[:2])
        session.shape = width / height if 0.2 * height < width < 5 * height else session.shape
    with expecting("its scenes"):
        recalled = _scene(stored, scene, session)
    with expecting("its view"):
        view = numbers(recalled.view or stored["view"], float)
        session.view = np.concatenate([view[:16].reshape(4, 4)[:3, :3].ravel(), view[16:25]]).reshape(18)
    with expecting("its list of objects"):
        entries = [each for each in stored["names"] if each]
        session.objects = {each.name: each for each in _objects(entries, session, recalled)}
        for entry in entries:
            if entry[1] == 1 and not (name := text(entry[0])).startswith("_"):
                session.selections[name] = {text(row[0]): numbers(row[1], np.int32) for row in entry[5] or ()}
    shown = [each for each in session.objects.values() if each.type == ObjectType.MOLECULE and each.enabled]
    with expecting("a molecule"):
        check_atom_count(sum(max(int(each.body[3]), len(each.body[7])) for each in shown))
        check_atom_count(sum(len(state[3]) for each in shown for state in each.body[4] if state) // 4)
    for each in shown:
        with expecting(f"the object {each.name}"):
            if molecule := _molecule(each, recalled):
                session.molecules[each.name] = molecule
    return session


@value_record
class _Recalled:
    """What a scene overrides."""

    stores: int = 0
    state: int | None = None
    view: Any = None
    atoms: Any = None  # (n, 3): id, colour and representations
    objects: dict[str, tuple[int, int]] = field(default_factory=dict)  # colour, and representations


def _unpacked(data: bytes) -> bytes:
    data = gunzip(data)
    if data[:1] == b"x":  # session_compression
        import zlib

        try:
            data = zlib.decompressobj().decompress(data, MAX_BYTES + 1)
        except zlib.error:
            raise MnvError("it is damaged, or is no PyMOL session.") from None
    if len(data) > MAX_BYTES:
        raise MnvError(f"it is past the limit of {MAX_BYTES // 10**9} GB when unpacked.")
    return data


def _scene(stored: dict[str, Any], wanted: str, session: Session) -> _Recalled:
    order, table = stored.get("moviescenes") or ([], [])
    scenes = dict(zip(map(text, table[::2]), table[1::2], strict=True))
    session.scenes = [text(each) for each in order]
    if stored.get("scene_dict"):
        session.left_out.append("scenes from before PyMOL 1.7.6")
    if not wanted:
        return _Recalled()
    if wanted not in scenes:
        raise unknown("scene", wanted, scenes) if scenes else MnvError("it has no scenes that MNV can read.")
    stores, frame, _, view, atoms, objects = scenes[wanted][:6]
    rows = numbers(
        (each for key, row in zip(atoms[::2], atoms[1::2], strict=True) for each in (key, *row[:2])), np.int64
    )
    return _Recalled(
        int(stores),
        int(frame) + 1 if stores & _STORES_FRAME else None,
        view if stores & _STORES_VIEW else None,
        rows.reshape(-1, 3),
        {text(name): (int(row[0]), int(row[1])) for name, row in zip(objects[::2], objects[1::2], strict=True)},
    )


def _objects(entries: list[Any], session: Session, recalled: _Recalled) -> Iterator[SessionObject]:
    by_name = {text(each[0]): each for each in entries if each[1] == 0}
    shared = session.settings | ({Setting.STATE: recalled.state} if recalled.state else {})

    def is_enabled(name: str) -> bool:
        if not recalled.stores & _STORES_ACTIVE:
            return bool(by_name[name][2])
        return bool(recalled.objects.get(name, (0, 0))[1] & 1)

    def header(name: str) -> Any:
        body = by_name[name][5]
        return body[0] if isinstance(body, list) and body and isinstance(body[0], list) else None

    for name, entry in by_name.items():
        lineage = [name]
        while len(last := by_name[lineage[-1]]) > 6 and (group := text(last[6])) in by_name and group not in lineage:
            lineage.append(group)
        enabled = all(map(is_enabled, lineage))
        if (head := header(name)) is None:
            session.left_out += [f"the object {name}"] if enabled else []
            continue
        matrix = np.eye(4)
        for each in filter(None, map(header, lineage)):
            matrix = _motion(each) @ matrix
        color, reps = recalled.objects.get(name, (None, None))
        color = color if color is not None and recalled.stores & _STORES_COLOR else int(head[2])
        if reps is None or not recalled.stores & _STORES_REPS:
            reps = head[3] if type(head[3]) is int else sum(bool(on) << at for at, on in enumerate(head[3][:32]))
        yield SessionObject(name, int(entry[4]), enabled, color, reps, shared | settings(head[8]), matrix, entry[5])


def _motion(header: Any) -> Floats:
    """PyMOL's TTT matrix: a shift in its last row, then a turn, then a shift in its last column."""
    matrix = np.eye(4)
    if header[7] and len(header) > 11:
        stored = numbers(header[11], float).reshape(4, 4)
        matrix[:3, :3], matrix[:3, 3] = stored[:3, :3], stored[:3, :3] @ stored[3, :3] + stored[:3, 3]
    return matrix


def _molecule(each: SessionObject, recalled: _Recalled) -> Molecule | None:
    """None if it shows no atom."""
    _, _, bond_count, count, stored_states, _, stored_bonds, stored_atoms = each.body[:8]
    if not count:
        return None
    atoms, bonds = atom_columns(stored_atoms, int(count)), bond_rows(stored_bonds, int(bond_count))
    if not ((bonds[:, :2] >= 0) & (bonds[:, :2] < count)).all():
        raise ValueError
    if recalled.atoms is not None and len(recalled.atoms):
        row = lookup([recalled.atoms[:, 0]], [atoms["unique_id"]])
        for key, column, flag in (("color", 1, _STORES_COLOR), ("reps", 2, _STORES_REPS)):
            if recalled.stores & flag:
                atoms[key] = np.where(row >= 0, recalled.atoms[row, column], atoms[key])
    states = {at: _state(each, stored, int(count)) for at, stored in enumerate(stored_states) if stored and stored[0]}
    current = int(each.settings.get(Setting.STATE, 1)) - 1 if len(stored_states) > 1 else 0
    shows_all = current < 0 or bool(each.settings.get(Setting.ALL_STATES))
    if not states or not (shows_all or current in states):
        return None
    return Molecule(each, atoms, bonds, list(states.values()), None if shows_all else list(states).index(current))


def _state(each: SessionObject, stored: Any, count: int) -> tuple[Ints, Floats]:
    atoms, xyz, matrix = numbers(stored[3], np.int32), numbers(stored[2], np.float32).reshape(-1, 3), each.matrix
    # In the usual mode, a state's matrix only records what has already been done to its coordinates.
    if each.settings.get(Setting.MATRIX_MODE, 0) > 0 and len(stored) > 6 and stored[6] and stored[6][0]:
        matrix = matrix @ numbers(stored[6][0], float).reshape(4, 4)
    order = np.argsort(atoms)
    xyz = transformed(xyz[order], matrix).astype(np.float32)
    if len(atoms) != len(xyz) or not 0 <= atoms.min() <= atoms.max() < count or not np.abs(xyz).max() < 1e7:
        raise ValueError
    return atoms[order], xyz


@cache
def _built_in_colors() -> Bytes:
    return np.frombuffer((DATA / "pymol" / "colors.rgb").read_bytes(), np.uint8).reshape(-1, 3)

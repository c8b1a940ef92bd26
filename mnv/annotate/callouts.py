"""A scene's labels and distances as words that point to places on the page."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import field
from enum import Enum, auto

import numpy as np

from mnv.analysis.measuring import nearest_atoms
from mnv.annotate.appearance import Appearance, DrawnAs
from mnv.annotate.legend import LIGAND
from mnv.annotate.markup import Span, marked_up_lines, plain
from mnv.annotate.naming import LabelTarget, disambiguated, label_targets
from mnv.annotate.part_names import part_names
from mnv.annotate.pick_map import PickMap, cells, page_points
from mnv.annotate.typesetting import Lines
from mnv.arrays import Floats, Ints, Mask
from mnv.compose.drawing import Drawing
from mnv.compose.framing import thinned
from mnv.compose.supplements import membrane_crossings
from mnv.compose.tints import is_in_color
from mnv.geometry.primitives import Cylinders
from mnv.records import record
from mnv.scene.annotations import Distance, Label
from mnv.scene.items import Item
from mnv.scene.representations import Form
from mnv.scene.scene import Scene
from mnv.structure import Kind, System, select

_MOST_ATOMS = 8000  # of one target that are looked at
_LEAST_SEEN = 30  # pixels of the pick map
_MOST_TIPS = 200
# Ems across, and residues. A name that stood beside a smaller part with no leader could mean a neighbour.
_SMALL_PART, _MOTIF_RESIDUES = 5.0, 40
_RESIDUE_REACH = 4.0  # Å from an atom, within which its residue's share of a ribbon or a surface lies
_BALL_GAP = 0.16  # ems beyond a ball, so that a leader's halo spares its outline
_SAME_LINE = 0.3  # Å between the middle of a distance and the nearest dash of a hydrogen bond
_CLARITY_SLACK = 0.05  # under the median, at which a tip is still kept
_ELEMENT_QUANTILE = 0.7  # in place of the median, since helices and strands lie close together in one colour
_TINT_QUANTILE = 0.93  # the same for a part in one ink, which only a broad piece of its tint tells from others
_CLARITY_SAMPLES = 5  # along each side of an em square around a tip
_TYPICAL_QUANTILE = 0.85  # of how a target's atoms are drawn; a few sticks do not stand for the chain that they are on
_DEPTH_SLACK = 1.0  # Å behind what a pixel shows, within which an atom that is not drawn still counts as seen
_MOST_PIXELS = 400  # of a target whose atoms are all covered, among which a tip is sought
_BACKBONE = ("N", "C", "O", "CA", "H", "HA")


class Role(Enum):
    """What some words name, which decides their size and how they stand to it."""

    RESIDUE = auto()  # or any atoms
    END = auto()  # of a chain
    ELEMENT = auto()  # a helix or a strand, on which its name may stand
    PART = auto()
    CIRCLE = auto()
    MARK = auto()  # a distance, an arrow or an angle, whose words stay close to it


@record
class Callout:
    """In points on the page."""

    key: str
    lines: Lines
    source: Item
    anchor: Floats  # (2,): offsets are measured from here
    tips: Floats  # (n, 2): where a leader may end
    clearance: float = 0.0  # that a leader leaves around its tip
    hidden: bool = False
    role: Role = Role.RESIDUE
    span: Floats | None = None  # (2, 2): the ends of a distance
    dashed: bool = False  # the drawing has dashes along the span already
    needs_leader: bool = False  # or it may stand by its target with none
    clarity: Floats = field(default_factory=lambda: np.zeros(1))  # of each tip, from -1 to 1


def callouts(
    drawing: Drawing, pick_map: PickMap | None, room: Floats, atoms: Appearance
) -> tuple[list[Callout], list[str]]:
    """Those that point to something on the page, and the rest's keys. Without a pick map, nothing counts as hidden."""
    projector = _Projector(drawing, pick_map, room, atoms)
    found, missed = [], []
    automatic = [label for site in drawing.scene.sites for label in site.labels]  # a surface may cover their residues
    is_pocket = {each.layer.representation for each in drawing.layers} & {"surface", "sticks"} == {"surface"}
    named = _named(drawing, atoms.drawn_as > DrawnAs.UNDRAWN)
    for (source, role, target), key in zip(named, keyed(target for _, _, target in named), strict=True):
        if not key:
            continue
        if is_pocket and source in automatic and atoms.drawn_as[target.atoms].max() <= DrawnAs.SOLID:
            continue
        callout = projector.for_label(key, source, role, target)
        if source in automatic and atoms.drawn_as[target.atoms].max() <= DrawnAs.RIBBON:
            callout = None  # its sticks are cut away
        elif source in automatic and not projector.shows_atoms_of(target):
            continue
        if callout is None and role is Role.RESIDUE:
            missed.append(plain(target.text))
        elif callout and not (callout.hidden and drawing.settings.label.hidden == "hide"):
            found.append(callout)
    for number, distance in enumerate(drawing.scene.annotations.distances, 1):
        if (ends := nearest_atoms(drawing.system, distance.first, distance.second)) is None:
            continue
        callout = projector.for_distance(f"distance {number}", distance, ends)
        if projector.on_page(callout.anchor):
            found.append(callout)
        else:
            missed.append(callout.key)
    return found, missed


def _named(drawing: Drawing, drawn: Mask) -> list[tuple[Item, Role, LabelTarget]]:
    """All atoms that have words written by them."""
    headings: list[tuple[Item, Role, LabelTarget]] = [
        (p, Role.PART, target) for p, target in part_names(drawing, drawn)
    ]
    return headings + [
        (label, _role(label), target) for label, target in labelled(drawing.scene, drawing.system, drawn)
    ]


def labelled(scene: Scene, system: System, drawn: Mask) -> list[tuple[Label, LabelTarget]]:
    """What the scene's labels name, in words that tell residues apart."""
    passes = membrane_crossings(scene, system)
    labels = [
        (each, target) for each in scene.annotations.labels for target in label_targets(system, each, drawn, passes)
    ]
    labels = _without_renamed(scene, system, labels)
    residues = [target for label, target in labels if not label.text and not label.series]
    texts = dict(zip(residues, disambiguated(system, residues), strict=True))
    return [
        (label, LabelTarget(texts.get(target, target.text), target.copies, target.atoms)) for label, target in labels
    ]


def keyed(targets: Iterable[LabelTarget]) -> Iterator[str]:
    """Each one's words, with " #2" after a second alike; nothing for one that repeats another on the same atom."""
    seen, done = Counter[str](), set[tuple[str, int, int]]()
    for target in targets:
        key, identity = plain(target.text), (target.text, int(target.copies[0]), int(target.atoms[0]))
        if not key or identity in done:
            yield ""
            continue
        done.add(identity)
        seen[key] += 1
        yield f"{key} #{seen[key]}" if seen[key] > 1 else key


def _without_renamed(
    scene: Scene, system: System, labels: list[tuple[Label, LabelTarget]]
) -> list[tuple[Label, LabelTarget]]:
    """The user's own name for a ligand or a residue stands in place of the one that a site gave it."""
    automatic = [label for site in scene.sites for label in site.labels]
    if not automatic:
        return labels
    model, renamed = system.model, set[int]()
    for label, target in labels:
        if label not in automatic and _role(label) is Role.RESIDUE:
            residues = np.unique(model.atoms.residue[target.atoms])
            if len(residues) == 1 or (model.residues.kind[residues] > Kind.NUCLEIC).all():
                renamed.update(residues.tolist())
    return [
        (label, _as_in_legend(scene, system, target) if label in automatic else target)
        for label, target in labels
        if label not in automatic or model.atoms.residue[target.atoms[0]] not in renamed
    ]


def _as_in_legend(scene: Scene, system: System, target: LabelTarget) -> LabelTarget:
    """The site's own ligand takes the word that the legend was given for it."""
    name = scene.annotations.renames.get(LIGAND)
    if not name or system.model.atom_kind[target.atoms[0]] != Kind.LIGAND:
        return target
    is_subject = select(system, scene.sites[0].subject, allow_empty=True)[:, target.atoms].any()
    return LabelTarget(name, target.copies, target.atoms) if is_subject else target


def _role(label: Label) -> Role:
    return Role.END if label.marks_termini else Role.ELEMENT if label.series else Role.RESIDUE


@record
class _Projector:
    """Where each atom appears in the drawing, and whether it can be seen there."""

    drawing: Drawing
    pick_map: PickMap | None
    room: Floats  # (2, 2): the corners of the page within its margins
    atoms: Appearance

    def shows_atoms_of(self, target: LabelTarget) -> bool:
        """Whether its sticks or spheres can be seen, and not only a surface over them."""
        if (pick_map := self.pick_map) is None:
            return True
        forms = [each.layer.kind.form for each in self.drawing.layers]
        of_atoms = np.array([*(each in (Form.STICKS, Form.SPHERES) for each in forms), False])[pick_map.layer]
        return bool(np.isin(pick_map.atom[of_atoms], target.atoms).sum() >= _LEAST_SEEN)

    def on_page(self, points: Floats) -> Mask:
        return np.asarray(((points >= self.room[0]) & (points <= self.room[1])).all(axis=-1))

    def for_label(self, key: str, source: Item, role: Role, target: LabelTarget) -> Callout | None:
        places, cut = self.atoms.place, self.atoms.cut
        view, system = self.drawing.view, self.drawing.system
        some = thinned(np.arange(len(target.atoms), dtype=float), _MOST_ATOMS).astype(int)
        some = some[self._representative(target.atoms[some])]
        copies, atoms = target.copies[some], target.atoms[some]
        matrices = system.matrices[copies]
        page = view.project(np.einsum("nij,nj->ni", matrices[:, :3, :3], places[atoms]) + matrices[:, :3, 3])
        points, depth = page[:, :2] / view.point, page[:, 2]
        shown = self.on_page(points) & (depth <= cut[atoms])
        if not shown.any():
            return None
        tips, on_atoms = self._tips(points[shown], depth[shown], atoms[shown], target)
        hidden = not len(tips)
        is_tinted = role is Role.PART and not is_in_color(self.drawing)
        clarity: Floats = np.zeros(1)
        if hidden:
            tips = thinned(points[shown], _MOST_TIPS)
        else:
            clarity = self._clarity(tips, target)
            share = _ELEMENT_QUANTILE if role is Role.ELEMENT else 0.5 if on_atoms else 1.0
            least = np.quantile(clarity, max(share, _TINT_QUANTILE) if is_tinted else share)
            kept = thinned(np.column_stack([tips, clarity])[clarity >= least - _CLARITY_SLACK], _MOST_TIPS)
            tips, clarity = kept[:, :2], kept[:, 2]
        clearance = float(np.median(self.atoms.radius[atoms])) * view.scale / view.point * (on_atoms or hidden)
        if clearance > 0:
            clearance += _BALL_GAP * self.drawing.settings.label.size
        is_small = np.ptp(points[shown], axis=0).min() < _SMALL_PART * self.drawing.settings.label.size
        is_small |= len(np.unique(system.model.atoms.residue[atoms])) <= _MOTIF_RESIDUES
        led = hidden or role is Role.RESIDUE or is_tinted or (role is Role.PART and bool(is_small))
        led |= role is Role.ELEMENT and target.text.startswith("TM")  # a bundle is too tight for names on or beside it
        lines, anchor = tuple(marked_up_lines(target.text)), points[shown].mean(axis=0)
        return Callout(key, lines, source, anchor, tips, clearance, hidden, role, needs_leader=led, clarity=clarity)

    def for_distance(self, key: str, distance: Distance, ends: Floats) -> Callout:
        view = self.drawing.view
        text = f"{np.linalg.norm(ends[1] - ends[0]):.{self.drawing.settings.label.decimals}f} Å"
        span = view.project(ends)[:, :2] / view.point
        dashed = any(
            np.linalg.norm((dashes.starts + dashes.ends) / 2 - ends.mean(axis=0), axis=1).min() < _SAME_LINE
            for layer in self.drawing.layers
            if layer.layer.kind.form is Form.DASHES
            for dashes in (piece.primitive for piece in layer.pieces)
            if isinstance(dashes, Cylinders)
        )
        middle = span.mean(axis=0)
        return Callout(key, ((Span(text),),), distance, middle, middle[None], role=Role.MARK, span=span, dashed=dashed)

    def _representative(self, atoms: Ints) -> Mask:
        """Those atoms of a target that best stand for it: a chain's polymer, a residue's sticks, a side chain."""
        model, drawn_as = self.drawing.system.model, self.atoms.drawn_as[atoms]
        kind = model.residues.kind[model.atoms.residue[atoms]]
        best: Mask = drawn_as >= min(drawn_as.max(), DrawnAs.RIBBON)
        if (kind[best] <= Kind.NUCLEIC).mean() > 0.5:
            best &= kind <= Kind.NUCLEIC
        best &= drawn_as == np.quantile(drawn_as[best], _TYPICAL_QUANTILE, method="higher")
        side = best & ~((kind == Kind.PROTEIN) & np.isin(model.atoms.name[atoms], _BACKBONE))
        return side if side.any() else best

    def _clarity(self, tips: Floats, target: LabelTarget) -> Floats:
        """From -1 to 1: how surely a leader that ends at each tip means the target, and not something beside it."""
        pick_map = self.pick_map
        if pick_map is None:
            return np.zeros(len(tips))
        around = np.stack(np.meshgrid(*[np.linspace(-0.5, 0.5, _CLARITY_SAMPLES)] * 2), axis=-1).reshape(-1, 2)
        at = cells(
            tips[:, None] + around * self.drawing.settings.label.size, page_points(self.drawing), pick_map.layer.shape
        )
        own = self._shows(pick_map, at, target.copies, target.atoms)
        clarity: Floats = np.where(pick_map.layer[at] < 0, 0.0, np.where(own, 1.0, -1.0)).mean(axis=1)
        return clarity

    def _shows(self, pick_map: PickMap, at: tuple[Ints, Ints], copies: Ints, atoms: Ints) -> Mask:
        """Whether those pixels show any residue of these atoms."""
        residue = self.drawing.system.model.atoms.residue
        own, shown = np.zeros(len(self.drawing.system.model.residues), bool), pick_map.atom[at]
        own[residue[atoms]] = True
        return np.asarray(own[residue[shown]] & (shown >= 0) & np.isin(pick_map.copy[at], np.unique(copies)))

    def _tips(self, points: Floats, depth: Floats, atoms: Ints, target: LabelTarget) -> tuple[Floats, bool]:
        """Where the picture shows the target, and whether those places are its atoms' own.

        Where something covers each of `points`, they are other pixels of it; and none, if it cannot be seen at all.
        """
        pick_map, page = self.pick_map, page_points(self.drawing)
        if pick_map is None:
            return points, True
        shape = pick_map.layer.shape
        at = cells(points, page, shape)
        opaque = np.array([*(each.layer.opacity == 1 for each in self.drawing.layers), False])[pick_map.layer[at]]
        own = self._shows(pick_map, at, target.copies, target.atoms) | (~opaque & (pick_map.layer[at] >= 0))
        if own.any():
            return points[own], True
        reach = _RESIDUE_REACH * self.drawing.view.scale / self.drawing.view.point
        (top, bottom), (left, right) = cells(
            np.array([points.min(axis=0) - reach, points.max(axis=0) + reach]), page, shape
        )
        rows, columns = np.mgrid[top : bottom + 1, left : right + 1].reshape(2, -1)
        seen = self._shows(pick_map, (rows, columns), target.copies, target.atoms)
        pixels = (np.column_stack([columns[seen], rows[seen]]) + 0.5) / shape[::-1] * page
        if len(pixels := pixels[self.on_page(pixels)]):
            return thinned(pixels, _MOST_PIXELS), False
        undrawn = self.atoms.drawn_as[atoms] == DrawnAs.UNDRAWN
        return points[~opaque | (undrawn & (pick_map.depth[at] < depth + _DEPTH_SLACK))], True

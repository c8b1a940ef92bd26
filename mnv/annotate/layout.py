"""From a drawing's annotations to marks on the page."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from mnv.annotate.appearance import appearance
from mnv.annotate.atom_marks import AtomMarks
from mnv.annotate.callouts import Callout, Role, callouts
from mnv.annotate.candidates import LabelArea, leader
from mnv.annotate.footer import Footer
from mnv.annotate.margins import room, title_papers
from mnv.annotate.marks import Line, Mark, Path, Tag, Text
from mnv.annotate.outlines import flattened
from mnv.annotate.pick_map import PickMap, clutter, page_points
from mnv.annotate.placement import place
from mnv.annotate.presence import has_annotations, has_membrane_marks, points_to_atoms
from mnv.annotate.restyling import edited_lines, edited_style
from mnv.annotate.shapes import as_point
from mnv.annotate.text_style import TextStyle
from mnv.annotate.titles import Titles
from mnv.annotate.typesetting import half_size, set_block, wrapped
from mnv.arrays import Floats
from mnv.compose.drawing import Drawing
from mnv.compose.tints import is_in_color
from mnv.errors import log
from mnv.records import record
from mnv.scene.annotations import Annotations

# In ems.
_SHORTEST_LEADER = 0.3
_WITHOUT_LEADER, _PART_WITHOUT_LEADER = 0.8, 1.5  # from its target, within which a label that may have none has none
_DISTANCE_DASH, _HIDDEN_DASH = 0.48, 0.3
_DOT, _THIN_HALO = 0.28, 0.07

_DOT_LENGTH = 0.01  # points; some viewers draw no line that has none
_DISTANCE_WEIGHT = 1.7  # hairlines
_ATOM_CLEARANCE = 0.35  # Å that a distance's line leaves at each end
_WIDEST_LABEL = 0.75  # of the page, past which it is broken into lines
_MOST_DASHES = 2000
_MOST_LISTED = 8  # labels in a note
_OBSTACLE_SEGMENTS = 16  # of a curve that labels keep clear of


@record
class _Unplaced:
    """What has its place already, and the labels that must find theirs around it."""

    marks: list[Mark]
    callouts: list[Callout]
    sides: dict[str, Floats]  # of brackets
    missed: list[str]


def lay_out(drawing: Drawing, pick_map: PickMap | None, edges: Floats | None = None) -> list[Mark]:
    """The marks for a drawing that has been through `with_footer`.

    `pick_map` holds the hits of `for_pick_map(drawing)`. Without it, labels avoid only each other. They also keep
    off `edges` (n, 2, 2), lines that a page draws over the picture.
    """
    if not has_annotations(drawing):
        return []
    unplaced, footer = _unplaced(drawing, pick_map), Footer(drawing)
    if (missed := unplaced.missed) and pick_map is not None:
        listed = ", ".join(missed[:_MOST_LISTED]) + ("…" if len(missed) > _MOST_LISTED else "")
        log.warning(f"Left out labels of what is cut away, not drawn or off the page: {listed}")
    titles = Titles(drawing).marks(footer.height)
    lines, texts = (
        _labels(drawing, unplaced, _area(drawing, pick_map, unplaced, edges)) if unplaced.callouts else ([], [])
    )
    marks = [*lines, *unplaced.marks, *title_papers(drawing, pick_map), *footer.marks(pick_map), *titles, *texts]
    if lacking := {each for mark in marks if isinstance(mark, Text) for each in mark.shaped.lacking}:
        log.warning(f"No font on this computer has {' '.join(sorted(lacking))}. Install one, such as Noto Sans.")
    return marks


def with_fixed_offsets(drawing: Drawing, pick_map: PickMap | None, later: Iterable[Drawing]) -> Annotations:
    """Annotations for a movie that opens with `drawing`. Each label keeps one offset, so it moves with its target,
    and that offset is chosen to keep it clear of the others in the `later` frames too. A bracket keeps its side.
    """
    annotations, unplaced = drawing.scene.annotations, _unplaced(drawing, pick_map)
    for key, side in unplaced.sides.items():
        annotations = annotations.moved(key, as_point(side))
    if not (found := unplaced.callouts):
        return annotations
    moments = [{}, *({each.key: each.anchor for each in _unplaced(frame, None).callouts} for frame in later)]
    drift = np.array([[moment.get(each.key, each.anchor) - each.anchor for moment in moments] for each in found])
    middles, _ = _placed(drawing, unplaced, _area(drawing, pick_map, unplaced), drift)
    for callout, middle in zip(found, middles, strict=True):
        if not np.isnan(middle[0]):
            annotations = annotations.moved(callout.key, as_point(middle - callout.anchor))
    return annotations


def _membrane_marks(drawing: Drawing) -> list[Mark]:
    if not has_membrane_marks(drawing):
        return []
    from mnv.annotate.membrane_sides import side_labels
    from mnv.annotate.pore_profile import profile_marks

    return [*side_labels(drawing), *profile_marks(drawing)]


def _unplaced(drawing: Drawing, pick_map: PickMap | None) -> _Unplaced:
    if not points_to_atoms(drawing) or not len(drawing.system.model.atoms):
        return _Unplaced(_membrane_marks(drawing), [], {}, [])
    atoms, corners = appearance(drawing), room(drawing)
    found, missed = callouts(drawing, pick_map, corners, atoms)
    tied = AtomMarks(drawing, atoms, corners)
    widest = _WIDEST_LABEL * float(corners[1, 0] - corners[0, 0]) / drawing.settings.label.size
    fitting = [
        replace(each, lines=wrapped(lines, widest / edit.scale))
        for each in (*tied.callouts, *found)
        if (lines := edited_lines(each.lines, edit := drawing.scene.annotations.edit(each.key)))
    ]
    return _Unplaced([*_membrane_marks(drawing), *tied.marks], fitting, tied.sides, [*missed, *tied.missed])


def _own_style(drawing: Drawing, callout: Callout) -> TextStyle:
    return edited_style(TextStyle.of(drawing.settings), drawing.scene.annotations.edit(callout.key))


def _size(callout: Callout, style: TextStyle) -> float:
    return style.heading if callout.role is Role.PART else style.size


def _placed(drawing: Drawing, unplaced: _Unplaced, area: LabelArea, drift: Floats) -> tuple[Floats, Floats]:
    """The middle and the half size of each label."""
    found = unplaced.callouts
    halves = np.array([half_size(each.lines, _size(each, _own_style(drawing, each))) for each in found])
    return place(found, halves, area, drawing.scene.annotations.offsets, drift), halves


def _area(drawing: Drawing, pick_map: PickMap | None, unplaced: _Unplaced, edges: Floats | None = None) -> LabelArea:
    edges = np.empty((0, 2, 2)) if edges is None else edges
    if any(each.backdrop for each in drawing.layers):
        from mnv.annotate.membrane_sides import membrane_edges

        edges = np.concatenate([edges, *membrane_edges(drawing)])
    polylines = [each.span for each in unplaced.callouts if each.span is not None]
    for points in (flattened(each) for each in unplaced.marks if isinstance(each, Path)):
        polylines.append(points[np.linspace(0, len(points) - 1, min(len(points), _OBSTACLE_SEGMENTS + 1)).astype(int)])
    lines = np.concatenate([np.empty((0, 2, 2)), *(np.stack([each[:-1], each[1:]], axis=1) for each in polylines)])
    others = [*unplaced.marks, *Titles(drawing).marks(Footer(drawing).height)]
    corners = np.reshape([each.bounds for each in others if isinstance(each, Text)], (-1, 2, 2))
    boxes = np.stack([corners.mean(axis=1), (corners[:, 1] - corners[:, 0]) / 2], axis=1)
    size = drawing.settings.label.size
    return LabelArea(page_points(drawing), room(drawing), clutter(drawing, pick_map), size, lines, boxes, edges)


def _labels(drawing: Drawing, unplaced: _Unplaced, area: LabelArea) -> tuple[list[Line], list[Text]]:
    found = unplaced.callouts
    middles, halves = _placed(drawing, unplaced, area, np.zeros((len(found), 1, 2)))
    if crowded := int(np.isnan(middles[:, 0]).sum()):
        log.warning(f"No room for {crowded} of the {len(found)} labels. Label less, or lower label.size.")

    in_color = is_in_color(drawing)
    has_band = any(each.backdrop and each.settings.membrane.kind == "band" for each in drawing.layers)
    lines: list[Line] = []
    texts: list[Text] = []
    for callout, middle, half in zip(found, middles, halves, strict=True):
        style = _own_style(drawing, callout)
        if callout.span is not None and not callout.dashed:
            clear = min(_ATOM_CLEARANCE * drawing.view.scale / drawing.view.point, style.size)
            ends = _trimmed(callout.span, clear, clear)
            lines += _stroke(ends, _DISTANCE_WEIGHT * style.hairline, style, dash=_DISTANCE_DASH * style.size)
        if not np.isnan(middle[0]):
            lines += _leader(callout, middle, half, style, in_color) if drawing.settings.label.leaders else []
            bounds = *as_point(middle - half), *as_point(middle + half)
            tag, name = Tag(callout.key, callout.source, as_point(callout.anchor), bounds), f"label {callout.key}"
            # On the plain band, a halo would be a white blot. A movie's labels have offsets, and so keep theirs.
            is_bare = has_band and callout.key not in drawing.scene.annotations.offsets and area.is_bare(middle, half)
            like = Text("", (0, 0), _size(callout, style), style.ink, None if is_bare else style.halo(), tag, name=name)
            texts += set_block(callout.lines, as_point(middle), like)
    return lines, texts


def _leader(callout: Callout, middle: Floats, half: Floats, style: TextStyle, in_color: bool) -> list[Line]:
    """Dashed where it leads to something hidden, as in a technical drawing. Only colour lets a part do without."""
    ends = _trimmed(leader(callout, middle[None], half)[0], 0.0, callout.clearance)
    near = _PART_WITHOUT_LEADER if callout.role is Role.PART and in_color else _WITHOUT_LEADER
    if np.linalg.norm(ends[1] - ends[0]) < style.size * (_SHORTEST_LEADER if callout.needs_leader else near):
        return []
    lines = _stroke(ends, style.hairline, style, dash=_HIDDEN_DASH * style.size if callout.hidden else 0.0)
    if callout.hidden or not (callout.role is Role.ELEMENT or (callout.role is Role.PART and not in_color)):
        return lines
    # It may cross others like it on its way, so a dot says on which it ends.
    tip = as_point(ends[1])
    lines.append(Line(tip, (tip[0] + _DOT_LENGTH, tip[1]), _DOT * style.size, style.ink, style.line_halo))
    # In one ink, a wide halo would wipe out the tint that it points to.
    halo = style.line_halo and replace(style.line_halo, reach=min(style.line_halo.reach, _THIN_HALO * style.size))
    return lines if in_color else [replace(each, halo=halo) for each in lines]


def _trimmed(ends: Floats, first: float, last: float) -> Floats:
    length = max(float(np.linalg.norm(ends[1] - ends[0])), first + last, 1e-9)
    trimmed: Floats = ends[0] + np.array([[first / length], [1 - last / length]]) * (ends[1] - ends[0])
    return trimmed


def _stroke(ends: Floats, width: float, style: TextStyle, dash: float) -> list[Line]:
    """A line, or with `dash` a row of them about that far apart that starts and ends with a whole one."""
    start, way = ends[0], ends[1] - ends[0]
    halo = style.line_halo
    count = min(round(float(np.linalg.norm(way)) / dash + 0.5), _MOST_DASHES) if dash else 1
    if count <= 1:
        return [Line(as_point(start), as_point(ends[1]), width, style.ink, halo)]
    step = way / (2 * count - 1)
    return [
        Line(as_point(start + 2 * index * step), as_point(start + (2 * index + 1) * step), width, style.ink, halo)
        for index in range(count)
    ]

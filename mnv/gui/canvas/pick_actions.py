"""What can be done with the picked residues."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from mnv.analysis.hbonds.search import find_hbonds
from mnv.annotate.markup import literal
from mnv.compose.coloring.naming import selection_words
from mnv.edit import annotations, layers, look, overlays, parts, showing, view
from mnv.edit.items import remove
from mnv.edit.site import add_cutaway
from mnv.edit.state import State
from mnv.gui import framing
from mnv.gui.canvas.mark_menu import MarkMenu
from mnv.gui.model import places
from mnv.gui.model.places import Place
from mnv.gui.model.rewording import name_ligand
from mnv.gui.panels.motion import with_arrows_on
from mnv.gui.panels.site import show_site
from mnv.gui.session import Session
from mnv.gui.widgets.basic import action
from mnv.gui.widgets.colors import SCHEME_TITLES, ColorMenu
from mnv.scene.annotations import Label
from mnv.scene.color import SURFACE_SCHEMES
from mnv.scene.layers import Layer, Paint
from mnv.scene.parts import Part
from mnv.scene.representations import REPRESENTATIONS, Basis
from mnv.structure import Kind, System, select

_SCHEMES = ("rainbow", "secondary", "element", "potential", "lipophilicity")
_MOST_NAMED_SINGLY = 60  # residues; more get one label for them all


class PickActions(QObject):
    inset_asked = Signal(str)  # of a selection
    measure_asked = Signal()
    name_asked = Signal()

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self.colors = ColorMenu(parent, {name: SCHEME_TITLES[name] for name in _SCHEMES})
        self.colors.setTitle("&Colour")
        self.colors.chosen.connect(self._color)
        self.label = action(self, "&Label", self._label, "L", "label", "Write its name beside it")
        self.hide = action(self, "H&ide", self._hide, "Del", "hidden", "Leave it out of the picture")
        self.only = action(self, "Show &Only This", self._only, "O")
        self.name = action(self, "&Name as a Part", self.name_asked.emit, "N")
        hint = "Show it as a site, with all that binds it"
        self.site = action(self, "Clos&e-up", lambda: show_site(session, self.selection), "C", "site", hint)
        self.inset = action(self, "Add as an Inse&t", lambda: self.inset_asked.emit(self.selection), "I")
        self.focus = action(self, "&Focus", lambda: framing.focus(session, self.selection), "F")
        self.up = action(self, "Put on To&p", partial(self._apply, "Put on Top", view.put_up))
        self.face = action(self, "Bring to F&ront", partial(self._apply, "Bring to Front", view.put_in_front))
        self.cutaway = action(self, "Cut A&way What Hides It", partial(self._apply, "Cutaway", add_cutaway))
        self.superpose = action(self, "&Superpose on This", self._superpose)
        self.motion = action(self, "Motion &Arrows for This", partial(self._apply, "Motion Arrows", with_arrows_on))
        self.clear = action(self, "Pick Nothing", lambda: session.pick(()), "Esc", "close", "Pick nothing")
        self.marks = MarkMenu(session, parent)
        self.marks.addAction(action(self, "&Distance", self.measure_asked.emit, "D"))

        self.draw = QMenu("&Draw as", parent)
        for kind in (each for each in REPRESENTATIONS.values() if each.basis is Basis.ATOMS):
            keys = "S" if kind.name == "sticks" else ""
            self.draw.addAction(action(self, kind.title, partial(self._draw_as, kind.name), keys))
        self.draw.addSeparator()
        self.draw.addAction(action(self, "With Its &Hydrogen Bonds", self._hbonds, "H"))
        self.grow = QMenu("&Grow", parent)
        self.grow.menuAction().setToolTip("Pick more around it")
        self.grow.addAction(
            action(self, "To Its &Helix, Strand or Loop", partial(self._grow, places.whole_elements), "G")
        )
        self.grow.addAction(action(self, "To Its &Chain", partial(self._grow, places.whole_chains), "Shift+G"))
        self.grow.addAction(action(self, "To Its &Surroundings", self._surroundings, "P"))

        self.menu = QMenu("&Pick", parent)
        for group in (
            (self.colors.menuAction(), self.draw.menuAction(), self.hide, self.only),
            (self.label, self.name, self.marks.menuAction()),
            (self.site, self.inset, self.cutaway),
            (self.superpose, self.motion),
            (self.focus, self.up, self.face),
            (self.grow.menuAction(), action(self, "Copy as Selection", self._copy), self.clear),
        ):
            self.menu.addActions(group)
            self.menu.addSeparator()

    @property
    def selection(self) -> str:
        return places.residue_selection(self._session.system, self._session.picks)

    @property
    def in_chains(self) -> int:
        """How many of the picked residues belong to a protein or a nucleic acid."""
        model = self._session.system.model
        return int((model.residues.kind[places.residues_of(model, self._session.picks)] <= Kind.NUCLEIC).sum())

    def enable(self, on: bool) -> None:
        for menu in (self.menu, self.draw, self.grow):
            for each in menu.actions():
                each.setEnabled(on)
        self.marks.actions()[-1].setEnabled(on)
        for each in (self.superpose, self.motion):
            each.setVisible(on and self._session.scene.is_overlay)
        if on:
            in_chain = bool(self.in_chains)
            self.name.setText("&Name as a Part" if in_chain else "&Name It")
            for each in (self.draw.actions()[0], *self.grow.actions()[:2]):
                each.setEnabled(in_chain)

    def give_name(self, name: str) -> None:
        """Residues of a chain become a part. A ligand keeps its colours, and is only labelled."""
        session, name = self._session, name.strip()
        if not name:
            return
        if self.in_chains:
            is_named = session.edit("Name a Part", parts.add_part, Part(name, self.selection))
        else:
            is_named = session.edit("Name the Ligand", name_ligand, self.selection, name)
        if is_named:
            session.pick(())

    def _apply(self, step: str, edit: Callable[[State, str], State]) -> None:
        self._session.edit(step, edit, self.selection)

    @property
    def _with_ligands(self) -> str:
        """Those of a whole chain would else be left floating."""
        return places.residue_selection(self._session.system, self._session.picks, with_ligands=True)

    def _superpose(self) -> None:
        self._session.edit_slowly("Superpose", "Superposing", overlays.align, self.selection)

    def _hide(self) -> None:
        self._session.edit("Hide", layers.hide, self._with_ligands)

    def _only(self) -> None:
        self._session.edit("Show Only", showing.show_only, self._with_ligands)

    def _color(self, color: str) -> None:
        if self._session.edit("Colour", _painted, Paint(color, self.selection)):
            self._session.pick(())

    def _draw_as(self, representation: str) -> None:
        session, layer = self._session, Layer(representation, self.selection)
        is_extra = (
            layer in session.layers
            and (showing.atoms_on_show(without := remove(session.state, layer)))[
                [each.atom for each in session.picks]
            ].all()
        )
        if is_extra:  # asked for again, it goes
            session.edit(f"Remove {layer.kind.title}", lambda _: without)
        else:
            session.edit(f"Draw as {layer.kind.title}", showing.draw_as, layer.selection, representation)

    def _label(self) -> None:
        session, selection = self._session, self.selection
        is_many = len(places.residues_of(session.system.model, session.picks)) > _MOST_NAMED_SINGLY
        label = Label(selection, literal(selection_words(session.system, selection, session.inputs)) * is_many)
        session.edit("Label", remove if label in session.scene.annotations.labels else annotations.add_label, label)

    def _grow(self, grown: Callable[[System, Sequence[Place]], list[Place]]) -> None:
        self._session.pick(grown(self._session.system, self._session.picks)[::-1])

    def _surroundings(self) -> None:
        session = self._session
        near = select(session.system, places.pocket(self.selection), allow_empty=True)
        if found := places.places_in(session.system, near):
            session.pick(found)
        else:
            session.noted.emit("No protein or nucleic acid lies within 4 Å of it.")

    def _hbonds(self) -> None:
        session, selection = self._session, self.selection
        system, layer = session.system, Layer("hbonds", selection)
        own = session.composer.select(session.scene, selection)
        found = find_hbonds(system, own, session.scene.resolved(layer).hbonds)
        if not len(found.atoms):
            session.noted.emit("It makes no hydrogen bonds.")
            return
        if layer in session.layers or session.edit("Hydrogen Bonds", layers.add_layer, layer):
            partner = ~found.solvent & ~own[found.copies % len(own), found.atoms]
            session.pick(dict.fromkeys(map(Place, found.copies[partner].tolist(), found.atoms[partner].tolist())))

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.selection)


def _painted(state: State, paint: Paint) -> State:
    """A property of the surface needs one to be seen on."""
    if paint.color in SURFACE_SCHEMES:
        state = showing.draw_as(state, paint.selection, "surface")
    return look.recolor(state, paint)

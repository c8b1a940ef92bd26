"""The Contents tab: what the figure holds and, folded away beneath that, the layers that draw it."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QToolButton

from mnv.compose.adaptation import shows_color
from mnv.compose.coloring.naming import selection_words
from mnv.edit.annotations import add_label
from mnv.edit.items import remove
from mnv.edit.layers import add_layer, change_layer, show
from mnv.edit.showing import show_all
from mnv.gui.model import places
from mnv.gui.panels.contents import ContentsList
from mnv.gui.panels.forms import Field, Section, SettingField
from mnv.gui.panels.inputs import InputsBox
from mnv.gui.panels.maps import OWN_CONTROLS, MapBox
from mnv.gui.panels.membrane import MembraneBox
from mnv.gui.panels.panel import Panel
from mnv.gui.panels.scope import Scope
from mnv.gui.panels.site import SiteBox
from mnv.gui.preferences import Preferences
from mnv.gui.session import Session
from mnv.gui.theme import set_glyph
from mnv.gui.widgets.basic import Choice, action, boxed, button, column, having, label, row, rule
from mnv.gui.widgets.colors import SCHEME_TITLES, ColorButton
from mnv.gui.widgets.number import Number
from mnv.gui.widgets.rows import Entry, Rows
from mnv.gui.widgets.selection import SelectionBox
from mnv.scene.annotations import PORE, Label
from mnv.scene.layers import Layer
from mnv.scene.representations import REPRESENTATIONS, Basis
from mnv.scene.settings import declaration
from mnv.structure import select

_GHOST_OPACITY = 0.12
_USUAL_ATOMS = {"polymer": "All chains", "not water": "All but water", "": "Everything"}


class LayersPanel(Panel):
    def __init__(self, session: Session, preferences: Preferences) -> None:
        super().__init__(session)
        self._preferences, self._count = preferences, 0
        self.scope = scope = Scope(session)
        self.inputs = InputsBox(session)
        self.site = SiteBox(session)
        self.membrane = MembraneBox(session)
        self.contents = ContentsList(session)
        self.contents.layer_chosen.connect(self._choose)
        self.show_all = button("Show all that is hidden", lambda: session.edit("Show All", show_all), role="link")
        self.narrows = button("Label the narrowest places", lambda: session.edit("Label", add_label, Label(PORE)))
        self._map_scope = Scope(session)
        self.level = MapBox(self._map_scope)  # of the chosen map, or the first, while the layers are folded
        self.fold = having(QToolButton(), text="Layers", checkable=True, role="heading")
        self.fold.setToolTip("How each thing is drawn, in full")
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.fold.toggled.connect(self.update_controls)
        self.add_menu = QMenu("&Add Layer", self)
        for kind in REPRESENTATIONS.values():
            self.add_menu.addAction(action(self, kind.title, partial(self._add, kind.name)))
        self.add_menu.addAction(action(self, "Ghost surface", partial(self._add, "surface", _GHOST_OPACITY)))
        self.add = button("Add layer", hint="Draw the picked residues, or everything, in another way", role="menu")
        self.add.setMenu(self.add_menu)

        self.rows = Rows("Layers")
        self.rows.currentRowChanged.connect(self._choose)
        self.rows.removed.connect(self._remove)
        self.rows.toggled.connect(self._toggle)
        self.representation = Choice({each.title: each.name for each in REPRESENTATIONS.values()}, self._represent)
        self.selection = SelectionBox(
            session, lambda text: scope.change_layer("Selection", selection=text), name="Atoms"
        )
        self.color = ColorButton({"": "As the figure", **SCHEME_TITLES}, scope.set_base_color)
        self.colorless = label("This style has no colours. Give the layer a style that has.", "muted", wrap=True)
        self.opacity = Number(
            0, 100, lambda value: scope.change_layer("Opacity", self, opacity=value / 100), unit="%", whole=True
        )
        self.opacity.settled.connect(session.end_gesture)
        self.look = Choice({}, lambda style: scope.change_layer("Layer Style", style=style))
        self._exempt = SettingField(scope, declaration("cut.exempt"))
        self._sections = {
            group: Section(scope, group, leave_out=OWN_CONTROLS)
            for group in dict.fromkeys(each.group for each in REPRESENTATIONS.values())
        }
        self.map = MapBox(scope)
        self._editor = boxed(
            column(
                self.map,
                self.selection,
                Field("Draw as", self.representation),
                Field("Colour", self.color),
                self.colorless,
                Field("Opacity", self.opacity),
                Field("Style", self.look, "A style for this layer alone, such as a coloured ligand in an ink protein"),
                self._exempt,
                5,
                *self._sections.values(),
                spacing=3,
            )
        )
        self._layers = boxed(column(self.rows, self._editor, spacing=7))
        self.fill(
            self.inputs.heading,
            self.contents,
            self.show_all,
            self.level,
            self.membrane,
            self.site,
            self.narrows,
            self.inputs,
            rule(),
            row(self.fold, None, self.add),
            self._layers,
        )
        session.opened.connect(self._forget)

    def refresh(self) -> None:
        scope, layers = self.scope, self.session.layers
        self.inputs.refresh(in_full=self.fold.isChecked())
        self.site.refresh()
        self.membrane.refresh()
        self.contents.refresh()
        self.show_all.setVisible(bool(self.session.scene.hidden))
        self.narrows.setVisible(bool(self.session.scene.showing("pore")))
        if 0 < self._count < len(layers):
            scope.index = len(layers) - 1
        self._count, scope.index = len(layers), min(scope.index or 0, len(layers) - 1) if layers else None
        unfolded = self.fold.isChecked()
        maps = [] if unfolded else [index for index, each in enumerate(layers) if each.kind.of_map and each.visible]
        self._map_scope.index = scope.index if scope.index in maps else next(iter(maps), None)
        self.level.refresh()
        set_glyph(self.fold, "unfolded" if unfolded else "folded")
        for each in (self.add, self._layers):
            each.setVisible(unfolded)
        if unfolded:
            self._show_layers()

    def _show_layers(self) -> None:
        session, scope, layers = self.session, self.scope, self.session.layers
        words = (selection_words(session.system.whole, each.selection, session.inputs) for each in layers)
        entries = [
            Entry(each.kind.title, detail, shown=each.visible) for each, detail in zip(layers, words, strict=True)
        ]
        self.rows.show_entries(entries, scope.index)
        self._editor.setVisible(bool(layers))
        if layer := scope.layer:
            self.representation.show_value(layer.representation)
            self.selection.show_value(layer.selection, _USUAL_ATOMS.get(layer.kind.selection, layer.kind.selection))
            self.color.show_value(scope.base_color)
            self.colorless.setVisible(bool(layer.paints) and not shows_color(scope.settings))
            self.opacity.show_value(round(layer.opacity * 100))
            styles = {each.name.capitalize(): each for each in (*self._preferences.styles, layer.style) if each}
            self.look.offer({"As the figure": None, **styles})
            self.look.show_value(layer.style)
            self._exempt.setVisible(scope.settings.cut.depth is not None)
            self._exempt.refresh()
            self.map.refresh()
            for group, section in self._sections.items():
                section.refresh() if group == layer.kind.group else section.hide()

    def _forget(self) -> None:
        self.scope.index, self._count = None, 0

    def _choose(self, index: int) -> None:
        self.scope.index = max(index, 0)
        self.refresh()

    def _add(self, representation: str, opacity: float = 1.0) -> None:
        session, selection = self.session, ""
        if session.picks:
            selection = places.residue_selection(session.system, session.picks)
        elif (
            REPRESENTATIONS[representation].basis is Basis.CONTACTS
            and select(session.system, "ligand", allow_empty=True).any()
        ):
            selection = "ligand"
        adding = show if session.scene.sites else add_layer  # which suits a surface or a map to the close-up
        if session.edit("Add Layer", adding, Layer(representation, selection, opacity=opacity)) and self.isVisible():
            self.fold.setChecked(True)
            self.selection.setFocus()

    def _represent(self, representation: str) -> None:
        self.scope.change_layer("Representation", representation=representation)

    def _remove(self, index: int) -> None:
        self.session.edit("Remove Layer", remove, self.session.layers[index])

    def _toggle(self, index: int) -> None:
        visible = not self.session.layers[index].visible
        self.session.edit(
            "Show Layer" if visible else "Hide Layer", lambda state: change_layer(state, index, visible=visible)
        )

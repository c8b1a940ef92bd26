"""The structures of a figure: which assembly and model, and how an overlay is fitted."""

from msgspec.structs import replace
from PySide6.QtWidgets import QSizePolicy, QWidget

from mnv.gui.lane import Job
from mnv.gui.model import edits, tasks
from mnv.gui.model.document import State
from mnv.gui.panels.forms import Field
from mnv.gui.session import Session
from mnv.gui.widgets.basic import Choice, Elided, column, tip
from mnv.gui.widgets.rows import Entry, Rows
from mnv.gui.widgets.selection import SelectionBox
from mnv.scene.camera import Camera
from mnv.scene.overlay import AS_STORED
from mnv.scene.scene import Scene
from mnv.structure.wording import counted

_MOST_MODELS = 5000


class Subject(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.name, self.title = Elided(role="heading"), Elided(role="muted")
        for each in (self.name, self.title):
            each.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.inputs = Rows("Structures")
        self.inputs.setSelectionMode(Rows.SelectionMode.NoSelection)
        self.inputs.removed.connect(self._remove)
        self.assembly = Choice({}, lambda name: show_assembly(session, name))
        self.model = Choice({}, lambda model: session.edit("Model", replace(session.scene, model=model)))
        self.fit = SelectionBox(session, self._refit, extra={"Leave as stored": AS_STORED})
        self._fields = (
            Field("Superpose on", self.fit, "The part of the first structure that the others are fitted to"),
            Field("Assembly", self.assembly, "The biological unit, built from copies of the stored atoms"),
            Field("Model", self.model, "One model of the file, or all as a bundle"),
        )
        self.setLayout(column(self.name, self.title, self.inputs, 2, *self._fields, spacing=3))

    def refresh(self) -> None:
        structures, scene = self._session.state.structures, self._session.scene
        first, several, specimen = structures[0], len(structures) > 1, self._session.specimen
        atoms = counted(specimen.count(specimen.present), "atom")
        self.name.setText(f"{'Overlay' if several else first.name} · {atoms}")
        self.title.setText(first.title)
        self.title.setToolTip(tip(first.title, first.method))
        self.title.setVisible(bool(first.title) and not several)
        listed = [Entry(f"{number}. {each.name}", each.title) for number, each in enumerate(structures, 1) if several]
        self.inputs.show_entries(listed, None)
        self.fit.show_value(scene.align, "The best match")

        assemblies = dict.fromkeys(name for each in structures for name in each.assemblies)
        self.assembly.offer({"As stored": None} | {f"Assembly {name}": name for name in assemblies})
        self.assembly.show_value(scene.assembly)
        models = max(len(each.models) for each in structures)
        numbers = [*range(1, min(models, _MOST_MODELS) + 1), *([] if scene.model == "all" else [scene.model])]
        self.model.offer({f"{number} of {models}": number for number in numbers} | {"All together": "all"})
        self.model.show_value(scene.model)
        for field, useful in zip(self._fields, (several, bool(assemblies), models > 1), strict=True):
            field.setVisible(useful)

    def _remove(self, index: int) -> None:
        state = self._session.state
        scene = edits.without_input(state.scene, index, len(state.structures) - 1)
        self._session.edit("Remove Structure", State(edits.spliced(state.structures, index), scene, state.size))

    def _refit(self, selection: str) -> None:
        session, state = self._session, self._session.state

        def place(fitted: Scene) -> None:
            if session.document and session.state.structures == state.structures:
                session.edit("Superpose", replace(session.scene, placements=fitted.placements, align=fitted.align))

        session.loader.submit(
            Job(tasks.superpose, (state.scene, selection), place, state.structures, label="Superposing")
        )


def show_assembly(session: Session, name: str | None) -> None:
    """Another assembly is another shape, so it gets a view of its own."""
    if name != session.scene.assembly:
        session.edit("Assembly", replace(session.scene, assembly=name, camera=Camera()))

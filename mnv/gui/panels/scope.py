"""Where a control's changes go: to the whole figure, or to one layer."""

from collections.abc import Hashable

from msgspec.structs import replace

from mnv.errors import MnvError
from mnv.gui.model import edits
from mnv.gui.model.titles import layer_title, title
from mnv.gui.session import Session
from mnv.gui.widgets.basic import Choice, Handler
from mnv.scene.scene import Layer, Paint, Scene
from mnv.scene.settings import Settings, Value, checked


class Scope:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.index: int | None = None  # of the layer

    @property
    def scene(self) -> Scene:
        return self.session.scene

    @property
    def layer(self) -> Layer | None:
        return None if self.index is None else self.session.layers[self.index]

    @property
    def owner(self) -> Layer | Scene:
        return self.layer or self.scene

    @property
    def settings(self) -> Settings:
        return self.scene.resolved(self.layer)

    def change(self, label: str, gesture: Hashable = None, **fields: object) -> bool:
        session, changed = self.session, replace(self.owner, **fields)
        if changed == self.owner:
            return True
        if isinstance(changed, Layer):
            assert self.index is not None
            changed = edits.with_layer(session.scene, session.layers, self.index, changed)
        return session.edit(label, changed, gesture)

    def set(self, name: str, value: Value, gesture: Hashable = None) -> None:
        try:
            values = self.owner.settings | checked({name: value})
        except MnvError as error:
            self.session.failed.emit(str(error))
            return
        group = title(name.partition(".")[0])
        self.change(f"{group}: {title(name)}", gesture, settings=values)

    def reset(self, *names: str) -> None:
        self.change("Reset", settings={name: value for name, value in self.owner.settings.items() if name not in names})

    @property
    def base_color(self) -> str:
        """The scheme or colour that is painted over everything; empty for none."""
        return next((paint.color for paint in reversed(self.owner.paints) if not paint.selection), "")

    def set_base_color(self, color: str) -> None:
        parts = tuple(paint for paint in self.owner.paints if paint.selection)
        self.change("Colour", paints=(Paint(color), *parts) if color else parts)


class ScopeChoice(Choice):
    """Steers a scope."""

    def __init__(self, scope: Scope, handler: Handler) -> None:
        def choose(index: int | None) -> None:
            scope.index = index
            handler()

        super().__init__({}, choose)
        self._scope = scope

    def refresh(self) -> None:
        scope, layers = self._scope, self._scope.session.layers
        if scope.index is not None and scope.index >= len(layers):
            scope.index = None
        self.offer({"The whole figure": None} | {f"{i + 1}. {layer_title(each)}": i for i, each in enumerate(layers)})
        self.show_value(scope.index)

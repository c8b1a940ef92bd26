"""Writes docs/settings.md from the settings' declarations."""

from pathlib import Path

from mnv.scene.settings import GROUPS, Declaration, declarations

PAGE = Path(__file__).parent.parent / "docs" / "settings.md"

_INTRODUCTION = """\
# Settings

Change one with `--set outline.width=0.8`, with `figure.set("outline.width", 0.8)`, in a [style](styles.md) or in the
window. On one layer, write `--show surface:protein:outline.width=1`; a representation's own settings need no prefix
there. A value comes from default < style < figure < layer. `make gallery` writes this page.
"""


def _row(setting: Declaration) -> str:
    default = "empty" if setting.default == "" else f"`{str(setting.default).lower()}`"
    return f"| `{setting.name}` | {default} | {setting.allowed} | {setting.help} |"


def text() -> str:
    lines = [_INTRODUCTION]
    for prefix, group in GROUPS.items():
        if prefix in ("light3", "light4"):
            continue
        notes = [" ".join((group.__doc__ or "").split())]
        notes += ["`light3` and `light4` are alike."] * (prefix == "light2")
        notes += ["These hold for the whole figure."] * (not group.per_layer)
        rows = [_row(each) for name, each in declarations().items() if name.startswith(f"{prefix}.")]
        lines += [
            f"## {prefix}\n",
            " ".join(notes) + "\n",
            "| Name | Default | Takes | Meaning |",
            "|---|---|---|---|",
            *rows,
            "",
        ]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")

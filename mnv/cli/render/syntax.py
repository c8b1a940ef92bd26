"""The small languages inside options. Each parser raises an MnvError that says what was expected."""

import math
import re

from mnv.errors import MnvError
from mnv.scene.annotations import PORE, Angle, Arrow, Bracket, Circle, Distance, FreeText, Label, Offset, page_shares
from mnv.scene.color import parse_color
from mnv.scene.inputs import ModelChoice, parse_model
from mnv.scene.layers import Layer, Paint
from mnv.scene.parts import Part
from mnv.scene.settings import Values, checked
from mnv.scene.sizing import Size, checked_size
from mnv.scene.validation import check_item
from mnv.structure import check_selection
from mnv.structure.system import assembly_name

# Two letters at least, since `b = 20` and `q = 1` are selections.
_KEY = r"\s*[A-Za-z][\w.-]+\s*="
_LABEL_KEY = r"(?:text|colou?r|scale|bold|italic)="
_RANGE = re.compile(
    r"\b(?:resi|resid|residue|i\.)\s+(?:[-+\\\w]*\+)?\\?(-?\d+)[A-Za-z]?:(\d+)[A-Za-z]?(?=$|[:+)]|\s+(?:and|or)\b)",
    re.I,
)


def numbers(text: str, count: int, example: str) -> list[float]:
    try:
        found = [float(each) for each in re.split(r"\s*[,;]\s*|\s+", text.replace("−", "-").strip(" ()[]"))]
    except ValueError:
        found = []
    if len(found) != count or not all(map(math.isfinite, found)):
        raise MnvError(f"{text!r} is not {count} numbers, such as {example}.")
    return found


def size(text: str) -> Size:
    found = re.fullmatch(r"(\d{1,12})(?:\s*[x×*,]\s*(\d{1,12}))?\s*(?:px)?", text.strip().lower())
    if not found:
        raise MnvError(f"{text!r} is not a size in pixels, such as 1600x1200. For a page's width, use --width.")
    return checked_size((int(found[1]), int(found[2]) if found[2] else None))


def selection(text: str) -> str:
    _refuse_range(text)
    if text.strip():
        check_selection(text)
    return text.strip()


def atoms(text: str) -> str:
    """A selection that may not be left empty."""
    check_selection(selection(text))
    return text.strip()


def model(text: str) -> tuple[ModelChoice, str | None]:
    """[INPUT:]N"""
    which, _, number = text.rpartition(":")
    return parse_model(number), which or None


def assembly(text: str) -> tuple[str | None, str | None]:
    """[INPUT:]ID"""
    which, _, name = text.rpartition(":")
    return assembly_name(name), which or None


def alignment(text: str) -> tuple[str, str | None]:
    """[INPUT:]SELECTION"""
    found = re.fullmatch(r'([^\s":]+):(.*)', text.strip(), re.S)
    return (selection(found[2]), found[1]) if found else (selection(text), None)


def layer(text: str) -> Layer:
    """REP[:SELECTION[:KEY=VALUE,...]]. A value may hold colons and commas; a key given twice, as color, adds up."""
    head, *tail = re.split(rf":(?={_KEY})", text, maxsplit=1)
    representation, _, chosen = head.partition(":")
    stray = re.search(r":\s*([A-Za-z#][^:]*)$", chosen)
    if stray:
        raise MnvError(f"{stray[1]!r} is not KEY=VALUE. Write, for instance, ribbon:chain A:color=red,opacity=0.5")
    options: dict[str, object] = {}
    colors = []
    for pair in re.split(rf",(?={_KEY})", tail[0].rstrip(", ")) if tail else ():
        key, _, value = (part.strip() for part in pair.partition("="))
        if key.lower() in ("color", "colour"):
            colors.append(value)
        else:
            options[key] = value
    found = Layer.create(representation, selection(chosen.removesuffix(":")), {**options, "color": colors})
    for each in (*found.selections, *(paint.selection for paint in found.paints)):
        selection(each)
    return found


def paint(text: str) -> Paint:
    found = Paint.parse(text)
    selection(found.selection)
    return found


def setting(text: str) -> Values:
    name, equals, value = text.partition("=")
    if not equals:
        raise MnvError(f"{text!r} is not KEY=VALUE, such as outline.width=0.8.")
    return checked({name: value})


def color_range(text: str) -> Values:
    low, high = numbers(text, 2, "0,100")
    if low == high:
        raise MnvError("The two ends of a colour range must differ.")
    return checked({"color.low": low, "color.high": high})


def label(text: str) -> Label:
    """SELECTION[:TEXT], where \\n in the text starts a new line."""
    _refuse_range(text, " For a label that is a number, put a space after the colon.")
    chosen, _, words = text.partition(":")
    found = Label(chosen.strip(), _words(words))
    if found != Label(PORE):
        check_item(found)
    return found


def distance(text: str) -> Distance:
    return Distance(*_selections(text, 2, "two selections with a colon between, such as 'resi 25:ligand'"))


def angle(text: str) -> Angle:
    return Angle(*_selections(text, 3, "three selections with colons between, such as 'resi 25:ligand:resi 50'"))


def arrow(text: str) -> Arrow:
    """SELECTION:SELECTION[:TEXT], where either selection may be X,Y on the page."""
    parts = text.split(":", 2)
    places = {index: each.strip() for index, each in enumerate(parts[:2]) if page_shares(each)}
    rest = ":".join("all" if index in places else each for index, each in enumerate(parts))
    found = _selections(rest, 2, "two selections and perhaps words, such as 'resi 50:ligand:Closes'", words=True)
    return Arrow(*(places.get(index, each) for index, each in enumerate(found)))


def bracket(text: str) -> Bracket:
    return Bracket(*_selections(text, 1, "a selection and words, such as 'resi 45-55:Flap'", words=True))


def circle(text: str) -> Circle:
    return Circle(*_selections(text, 1, "a selection and perhaps words, such as 'ligand:Drug'", words=True))


def free_text(text: str) -> FreeText:
    place, colon, words = text.partition(":")
    if not colon:
        raise MnvError(f"{text!r} is not PLACE:TEXT, such as 'top:HIV protease'.")
    found = FreeText.at(place, _words(words))
    found.validate()
    return found


def label_move(text: str) -> tuple[str, Offset]:
    key, colon, offset = text.rpartition(":")
    if not colon:
        raise MnvError(f"{text!r} is not TEXT:RIGHT,DOWN, such as Asp25:12,-8.")
    right, down = numbers(offset, 2, "12,-8")
    return key, (right, down)


def label_edit(text: str) -> tuple[str, dict[str, object]]:
    """TEXT:KEY=VALUE,... New words may hold commas, unless a key follows."""
    key, *tail = re.split(rf":(?={_LABEL_KEY})", text, maxsplit=1)
    if not (key and tail):
        raise MnvError(
            f"{text!r} is not TEXT:KEY=VALUE, such as Asp25:color=red. Keys: text, color, scale, bold, italic."
        )
    pairs = (each.partition("=") for each in re.split(rf",\s*(?={_LABEL_KEY})", tail[0]))
    return key, {name.replace("colour", "color"): _label_value(name, value) for name, _, value in pairs}


def _label_value(name: str, value: str) -> object:
    if name == "scale":
        return numbers(value, 1, "1.5")[0]
    if name not in ("bold", "italic"):
        return (_words(value) if name == "text" else value).strip()
    if value.strip().lower() not in ("true", "false"):
        raise MnvError(f"{name} is true or false, not {value!r}.")
    return value.strip().lower() == "true"


def part(text: str) -> Part:
    """NAME:SELECTION[:COLOUR], where \\: is a colon in the name."""
    name, *rest = re.split(r"(?<!\\):", text, maxsplit=1)
    _refuse_range("".join(rest))
    chosen, _, color = "".join(rest).partition(":")
    if not name.strip() or not chosen.strip() or ":" in color:
        raise MnvError(f"{text!r} is not NAME:SELECTION or NAME:SELECTION:COLOUR, such as 'Flap:resi 45-55:tomato'.")
    if color.strip():
        parse_color(color)
    return Part(name.replace("\\:", ":"), atoms(chosen), color)


def renaming(text: str) -> tuple[str, str]:
    old, colon, new = text.partition(":")
    if not colon or not old.strip():
        raise MnvError(f"{text!r} is not OLD:NEW, such as 'chain A:Heavy chain'.")
    return old, new


def _selections(text: str, count: int, expected: str, words: bool = False) -> list[str]:
    """So many, parted by colons. With `words`, the rest follows them as one more."""
    parts = text.split(":", count)
    for index in range(min(count, len(parts))):
        _refuse_range(":".join(parts[index:]), " For words that are a number, put a space after the colon." * words)
    if not count <= len(parts) <= count + words or not all(each.strip() for each in parts[:count]):
        raise MnvError(f"{text!r} is not {expected}.")
    return [*map(selection, parts[:count]), *map(_words, parts[count:])]


def _words(text: str) -> str:
    """\\n starts a new line."""
    return re.sub(r"\\([n\\])", lambda found: found[1].replace("n", "\n"), text)


def _refuse_range(text: str, advice: str = "") -> None:
    """Where a colon also parts the fields, `resi 10:20` would else pass for residue 10 with the text 20."""
    found = _RANGE.search(text)
    if found and ":" not in text[: found.start()] and int(found[2]) > int(found[1]):
        raise MnvError(f"Write a range with -, as in resi {found[1]}-{found[2]}.{advice}")

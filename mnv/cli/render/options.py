"""The options of `mnv render` and their help. Nothing heavy is imported here."""

from typing import Any

import click


def _option(names: str, metavar: str, text: str, **more: Any) -> click.Option:
    """With no metavar it is a flag, and with one that ends in ... it can be repeated."""
    if not metavar:
        return click.Option(names.split(), is_flag=True, help=text)
    repeats = metavar.endswith(" ...")
    text += " Repeatable." * repeats
    return click.Option(names.split(), metavar=metavar.removesuffix(" ..."), help=text, multiple=repeats, **more)


SECTIONS = {
    "Output": [
        _option(
            "-o --output",
            "FILE",
            "Its extension picks the format: png, tif, jpg, webp, svg, pdf; gif, webp, mp4 for movies; obj for "
            "geometry; mnv for the scene. {name} stands for each input's name.",
            required=True,
        ),
        _option("--size", "WxH", "Pixels, or a width alone. By default 1600 wide and as high as the molecule needs."),
        _option("--width", "LENGTH", "Width of the printed page, as 85mm or 3.3in. By default 150mm."),
        _option("--dpi", "N", "Pixels to the inch of that page.", type=float),
        _option("--journal", "NAME", "nature or plos: its width and text, and a note for each rule that is broken."),
        _option("--background", "COLOUR", "A colour, or transparent."),
        _option("--no-scene", "", "Leave the scene out of a PNG or SVG."),
    ],
    "What to draw": [
        _option(
            "--show",
            "REP[:SELECTION[:KEY=VALUE,...]] ...",
            "Add a layer of ribbon, surface, vdw, ball-stick, sticks, wire, hbonds, interactions, map, membrane, pore, "
            "glycans or motion. Keys are color, style, opacity and settings, such as a surface's kind, probe, "
            "cavities and of, or a map's level, kind, zone, dust, blur and source.",
        ),
        _option(
            "--site",
            "SELECTION",
            "A finished close-up of a ligand, an ion, residues, or one side of an interface. `--site ligand` takes the "
            "main ligand.",
        ),
        _option("--hide", "SELECTION ...", "Leave it out of every layer, with its labels and dashes."),
        _option("--add", "FILE ...", "One more input, where its file has it: neither fitted nor recoloured."),
        _option("--density", "", "Download the entry's own map: from EMDB, or the wwPDB's X-ray coefficients."),
        _option("--assembly", "[INPUT:]ID ...", "A biological assembly. By default none: the atoms as stored."),
        _option(
            "--model",
            "[INPUT:]N ...",
            "Which model or frame, of each input that has several, or of the INPUT with that number or name. "
            "By default 1; all draws an NMR bundle.",
        ),
        _option("--scene", "NAME", "One of the scenes in a PyMOL session."),
        _option("--overlay", "", "All inputs in one picture, superposed on the first and coloured by input."),
        _option("--align", "[INPUT:]SELECTION ...", "The part of an overlay to fit on; none fits nothing."),
    ],
    "Look": [
        _option("--style", "NAME|FILE", "One of `mnv styles`, or a TOML file. By default illustration."),
        _option(
            "--color --colour",
            "COLOUR[:SELECTION] ...",
            "A colour, or a scheme: chain, entity, element, secondary, rainbow, residue, hydrophobicity, bfactor, "
            "plddt, potential, lipophilicity, map. Later ones paint over earlier.",
        ),
        _option(
            "--values", "FILE", "Colour by a table of chain, residue and value, or by conservation in an alignment."
        ),
        _option("--color-range --colour-range", "LO,HI", "The numbers at the ends of a colour map."),
        _option("--set", "KEY=VALUE ...", "Any setting, such as outline.width=0.8."),
        _option("--like", "FILE", "Take layers, style, camera and scale from a scene or an exported picture."),
    ],
    "Parts": [
        _option(
            "--part",
            "NAME:SELECTION[:COLOUR] ...",
            "Name and colour a part, which selections can then call `part NAME`. Later ones lie over earlier.",
        ),
        _option("--parts", "FILE.csv ...", "Parts from rows of name, chain, first, last and perhaps colour."),
        _option("--bracket-parts", "", "Name each with a bracket."),
        _option("--no-part-names", "", "Write no names beside them."),
        _option("--domain-bar", "", "Draw the parts along the sequence."),
    ],
    "View": [
        _option(
            "--orient",
            "auto|none|upright|top",
            "auto, the default, picks a clear view; none keeps the file's axes. upright stands a membrane's normal, "
            "else the main axis of symmetry, else the long axis, on end; top looks down it.",
            type=click.Choice(["auto", "none", "upright", "top"], case_sensitive=False),
        ),
        _option("--view", "NUMBERS|FILE", "PyMOL's get_view or ChimeraX's view matrix, pasted as they print it."),
        _option("--up", "SELECTION", "Turn so that it lies above the centre."),
        _option("--face", "SELECTION", "Turn so that it lies in front of the centre."),
        _option("--rotate", "X,Y,Z", "Then turn by degrees about the screen's x, y and z."),
        _option("--focus", "SELECTION", "What to frame."),
        _option("--zoom", "FACTOR", "Draw the molecule so many times as large.", type=float),
        _option("--cutaway", "SELECTION ...", "Open a window through whatever hides it."),
        _option("--cut", "DEPTH", "Remove all that is nearer than a plane DEPTH Å in front of the focus."),
    ],
    "Annotations": [
        _option(
            "--label",
            "SELECTION[:TEXT] ...",
            "Label each residue, or all of it with one TEXT, which may hold {resn}, {resi} and {chain}. "
            "`--label termini` marks N and C; `helices` and `strands` give each its number; `pore` names its "
            "narrowest places. Any TEXT may hold "
            "<b>, <i>, <sub> and <sup>.",
        ),
        _option("--move-label", "TEXT:RIGHT,DOWN ...", "Put a label so many points from what it names."),
        _option("--edit-label", "TEXT:KEY=VALUE,... ...", "Change one label's text, color, scale, bold or italic."),
        _option("--distance", "SELECTION:SELECTION ...", "Mark the distance between their nearest atoms."),
        _option("--angle", "SELECTION:SELECTION:SELECTION ...", "Mark the angle at the centre of the second."),
        _option("--arrow", "SELECTION:SELECTION[:TEXT] ...", "An arrow from the first to the second."),
        _option("--bracket", "SELECTION:TEXT ...", "A bracket beside it, outside the molecule."),
        _option("--circle", "SELECTION[:TEXT] ...", "A circle around it."),
        _option(
            "--text",
            "PLACE:TEXT ...",
            "A title or free text: at top, top-left, left, bottom-right and the like, or at X,Y in shares of the page.",
        ),
        _option("--legend", "", "Say what the colours mean."),
        _option("--no-legend", "", "Leave out a legend that comes by itself."),
        _option("--rename", "OLD:NEW ...", "Change the legend's words. OLD is some of them, or chain A."),
        _option("--scale-bar", "", "Add a bar of a round length."),
    ],
    "Panels": [
        _option("--views", "TURN,...", "More views beside the first, each turned from the first: y90,x-90."),
        _option("--inset", "SELECTION ...", "A boxed close-up, drawn as --site draws it."),
        _option("--layout", "ROWS", 'Where panels stand: "ab;cc" has a and b above c. By default auto.'),
        _option("--panel", "LETTER ...", "The panel of a page that the other options change. By default all."),
    ],
    "Movies": [
        _option("--spin", "SECONDS", "A turntable that takes so long to turn once.", type=float),
        _option("--play", "", "The file's models in turn. A trajectory or a morph plays without it."),
        _option("--morph", "", "With --overlay: one molecule moves from each input to the next."),
        _option(
            "--frames", "START:STOP:STEP", "Which frames, from 1, with STOP included. A still shows them together."
        ),
        _option("--fit", "SELECTION", "Superpose frames or models on the first. A trajectory is, unless it is none."),
        _option("--smooth", "N", "Average each frame over N frames.", type=click.IntRange(1, 100)),
        _option("--time", "", "Show the frame's time. In --text, {time} and {frame} do so too."),
        _option("--fps", "N", "Frames a second. By default 25, or 10 for models or fewer than 50 frames.", type=float),
    ],
    "Many inputs or frames": [
        _option("-j --jobs", "N", "Draw the inputs, or one movie, in so many processes.", type=click.IntRange(1, 1024)),
        _option("--scheduler", "ADDRESS", "Draw on a Dask cluster whose workers see the same files."),
    ],
}


def options() -> list[click.Parameter]:
    return [option for section in SECTIONS.values() for option in section]


class SectionedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, section in SECTIONS.items():
            with formatter.section(title):
                rows = [(f"{_shown(each)} {each.metavar or ''}".strip(), each.help or "") for each in section]
                formatter.write_dl(rows, col_max=24)
        with formatter.section("Help"):
            formatter.write_dl([("--debug", "Show a traceback when something fails."), ("-h, --help", "Show this.")])


def _shown(option: click.Option) -> str:
    return ", ".join(name for name in option.opts if "colour" not in name)

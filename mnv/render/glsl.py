"""From the files in shaders/ to the text that the driver compiles."""

import re
from functools import cache, lru_cache

from mnv.resources import SHADERS

_DECLARATION = re.compile(r"uniform ((?:float|u?int|[iu]?vec\d|mat3)) ([^;]+);")
_NAME = re.compile(r"(\w+)(?:\[(\w+)\])?")


@cache
def source(name: str) -> str:
    text = (SHADERS / name).read_text(encoding="utf-8")
    # Some drivers refuse characters outside ASCII even in comments.
    text = re.sub(r"//.*", "", text)
    return re.sub(r'#include "(.+)"', lambda match: source(f"include/{match[1]}"), text)


@lru_cache(maxsize=1024)
def header(vertex: str, fragment: str, defines: tuple[tuple[str, int], ...]) -> str:
    """Defines that neither shader names are left out, so that they cause no new program."""
    text = source(vertex) + source(fragment)
    named = "".join(f"#define {name} {int(value)}\n" for name, value in defines if name in text)
    return f"#version 330 core\n{named}{source('include/fetch.glsl')}"


@cache
def relayed(vertex: str, fragment: str, given: frozenset[str], longest: int) -> tuple[str, str]:
    """Both shaders, rewritten so that the first reads the second's `given` uniforms and passes them as flat inputs.

    llvmpipe reads a uniform anew for every pixel, at ten times the cost of a multiplication. An input is nearly free.
    Arrays of more than `longest` elements stay uniforms.
    """
    own = {name for _, names in _DECLARATION.findall(source(vertex)) for name, _ in _NAME.findall(names)}
    outputs, copies, lines = [], [], []
    for line in source(fragment).splitlines():
        if line.startswith(("#if", "#el", "#endif")):
            outputs.append(line)
            copies.append(line)
        elif re.match(r"#define \w+ \d+$", line):
            outputs.append(line)
        if not (declared := _DECLARATION.match(line)):
            lines.append(line)
            continue
        kind = declared[1]
        for name, length in _NAME.findall(declared[2]):
            size, short = (f"[{length}]", f"#if {length} <= {longest}") if length else ("", "#if 1")
            uniform, handed = f"uniform {kind} {name}{size};", f"{kind} relayed_{name}{size};"
            if name not in given:
                lines.append(uniform)
                continue
            outputs += [short, "" if name in own else uniform, f"flat out {handed}", "#endif"]
            copies += [short, f"relayed_{name} = {name};", "#endif"]
            lines += [short, f"flat in {handed}", f"#define {name} relayed_{name}", "#else", uniform, "#endif"]
    first = [source(vertex).replace("void main()", "void place()"), *outputs, "void main() {", "place();", *copies, "}"]
    return "\n".join(first), "\n".join(lines)

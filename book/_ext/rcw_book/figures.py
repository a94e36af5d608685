"""Give every plot a twin for the dark theme, by swapping the colours in its SVG."""

import re
from collections.abc import Mapping
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

# White stands for the paper, so it becomes the background of the dark theme in book.css.
PAPER = {"#ffffff": "#14181e"}
PAINT = re.compile(r'((?:fill|stroke|stop-color)(?::\s*|="))(#[0-9a-fA-F]{6})\b')


def recolour(svg: str, colours: Mapping[str, str]) -> str:
    """Replace each paint that `colours` maps, in one pass so that none is replaced twice."""
    table = {light.lower(): dark for light, dark in colours.items()}
    return PAINT.sub(lambda match: match[1] + table.get(match[2].lower(), match[2]), svg)


def add_dark_twins(app: Sphinx, doctree: nodes.document) -> None:
    """Put a dark image after each SVG output. The theme shows one of the two."""
    from rcwlib._palette import DARK

    for image in list(doctree.findall(nodes.image)):
        light = Path(app.env.relfn2path(image["uri"])[1])
        if light.suffix != ".svg" or light.parent.name != "jupyter_execute":
            continue
        dark = light.with_name(f"{light.stem}-dark.svg")
        dark.write_text(recolour(light.read_text("utf-8"), PAPER | DARK), "utf-8")
        twin = image.deepcopy()
        twin["uri"] = image["uri"].removesuffix(light.name) + dark.name
        twin["classes"].append("only-dark")
        image["classes"].append("only-light")
        image.parent.insert(image.parent.index(image) + 1, twin)


def setup(app: Sphinx) -> None:
    """Run before Sphinx collects the images to copy, which it does at priority 500."""
    app.connect("doctree-read", add_dark_twins, priority=400)

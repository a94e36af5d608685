"""Cut the panels out of a tall figure, and set them side by side.

This works on the SVG that matplotlib wrote for the chapter, in which each panel is a group
"axes_N", and each label a group "text_N". Lengths are in points, and y runs downwards.
"""

import re
from copy import deepcopy
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

SVG = "http://www.w3.org/2000/svg"
HEADROOM = 21  # above a panel's frame, for its title
NUMBER = re.compile(r"-?[\d.]+")


def _groups(parent: Element, name: str) -> list[Element]:
    return [child for child in parent if child.get("id", "").startswith(name)]


def _top_and_bottom(panel: Element) -> tuple[float, float]:
    """A panel's first patch is its background, a rectangle."""
    heights = NUMBER.findall(_groups(panel, "patch_")[0][0].attrib["d"])[1::2]
    return min(map(float, heights)), max(map(float, heights))


def _x_labels(panel: Element) -> list[Element]:
    """The numbers and the title under a panel."""
    x_axis = _groups(panel, "matplotlib.axis_")[0]
    return [part for part in x_axis.iter() if part.get("id", "").startswith("text_")]


def _place(parts: list[Element], picture: Element, x: float, y: float) -> None:
    moved = SubElement(picture, f"{{{SVG}}}g", transform=f"translate({x:.2f} {y:.2f})")
    moved.extend(deepcopy(parts))


def side_by_side(svg: str, numbers: list[int]) -> str:
    """A picture of some panels, counted from 1 at the top, under the figure's legend."""
    root = ElementTree.fromstring(svg)
    (figure,) = _groups(root, "figure_")
    panels, legends = _groups(figure, "axes_"), _groups(figure, "legend_")
    if len(panels) < 2 or not all(1 <= number <= len(panels) for number in numbers):
        raise ValueError(f"it has {len(panels)} panel{'s' if len(panels) > 1 else ''}")
    width, height = map(float, root.attrib["viewBox"].split()[2:])
    chosen = [panels[number - 1] for number in numbers]

    # A glyph or a marker is defined where it is first used, which may be in a panel left out.
    picture = Element(f"{{{SVG}}}svg")
    for parent in list(root.iter()):
        for definitions in parent.findall(f"{{{SVG}}}defs"):
            parent.remove(definitions)
            picture.append(definitions)

    legend_room = _top_and_bottom(panels[0])[0] - HEADROOM / 2 if legends else 0
    tallest = max(bottom - top for top, bottom in map(_top_and_bottom, chosen))
    baseline = legend_room + HEADROOM + tallest
    last_baseline = _top_and_bottom(panels[-1])[1]
    _place(legends, picture, width * (len(chosen) - 1) / 2, 0)
    for column, panel in enumerate(chosen):
        _place([panel], picture, column * width, baseline - _top_and_bottom(panel)[1])
        if not _x_labels(panel):  # It shares the x axis of the last panel.
            _place(_x_labels(panels[-1]), picture, column * width, baseline - last_baseline)

    size = width * len(chosen), baseline + height - last_baseline
    picture.set("viewBox", "0 0 {:.2f} {:.2f}".format(*size))
    picture.attrib |= {"width": f"{size[0]:.2f}pt", "height": f"{size[1]:.2f}pt"}
    ElementTree.register_namespace("", SVG)
    return ElementTree.tostring(picture, encoding="unicode")

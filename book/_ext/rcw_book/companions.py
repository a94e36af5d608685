"""The line in a chapter that links to what goes with it: its slides, or its practice problems."""

from docutils import nodes


def companion_line(name: str, address: str, ending: str = ".") -> nodes.paragraph:
    """As in "This chapter also has practice problems." Add it once references are resolved."""
    link = nodes.reference("", name, refuri=address, internal=True)
    return nodes.paragraph("", "", nodes.Text("This chapter also has "), link, nodes.Text(ending))

"""Turn a chapter's question into a vote. It is plain text, and keeps no reader's answer."""

from string import ascii_uppercase

from bs4 import Tag


def _number(reply: Tag) -> float:
    return float(str(reply["data-value"]))


def _written(number: float) -> str:
    """Three digits, unless the number is large: 0.333, 57.4, 24,000."""
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"


def _answers(question: Tag) -> list[tuple[str, Tag]]:
    """Each answer with its reply. Numbers are sorted, since the right one is written first."""
    replies = question.select("[data-reply]")
    if choices := question.select("label > span"):
        return list(zip(map(str, choices), replies, strict=True))
    return [(_written(_number(one)), one) for one in sorted(replies, key=_number)]


def _explanation(question: Tag) -> str:
    """What the chapter folds away under the question, or under its list of questions."""
    box, item = question.find_parent(class_="admonition"), question.find_parent("li")
    folded = box.select_one(".dropdown") if box else None
    if folded is None:
        return ""
    if item is None:
        return "".join(map(str, folded.select(":scope > :not(.admonition-title)")))
    return folded.select("li")[len(item.find_previous_siblings("li"))].decode_contents()


def vote(question: Tag) -> tuple[str, str]:
    """The HTML for the slide, where a key press marks the right answer, and for the notes."""
    prompt = question.select("[id$='-prompt']")[0].decode_contents()
    items, right, wrong = "", "", ""
    for letter, (answer, reply) in zip(ascii_uppercase, _answers(question), strict=False):
        if reply["data-reply"] == "right":
            items += f'<li class="right fragment custom">{answer}</li>'
            right += f"<p><b>The answer is {letter}.</b></p>"
        else:
            items += f"<li>{answer}</li>"
            wrong += f"<li><b>To those who chose {letter}:</b> {reply.decode_contents()}</li>"
    on_slide = f'<div class="vote">{prompt}<ol>{items}</ol></div>'
    return on_slide, f"{right}{_explanation(question)}<ul>{wrong}</ul>"

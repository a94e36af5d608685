// Bring each box of Python to life. rcw_book/boxes.py writes their HTML.
import { addStyles } from "../../rcwlib/explorers/web/dom.js";
import STYLES from "./box.css" with { type: "text" };
import { Box } from "./box.js";

addStyles(STYLES);
const obstacle = rcwPython.obstacle();
for (const root of document.querySelectorAll(".rcw-python")) {
  const note = root.querySelector(".rcw-python-note");
  if (obstacle) {
    note.textContent = obstacle;
  } else {
    note.remove();
    new Box(root);
  }
}

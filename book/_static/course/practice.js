// Deals the draws of the practice page's problems. questions.js marks each, and keeps its answer.
(() => {
  "use strict";

  /**
   * @typedef {object} Draw Its texts are HTML from the build.
   * @property {string} text
   * @property {[number, number, string][]} known Value, margin and reply. The right answer is first.
   * @property {string} solution
   */

  const SHOWN = "rcw-practice:"; // before a problem's name: the key for which draw it shows

  /** @type {(key: string) => number} */
  function lastShown(key) {
    try {
      return Number(localStorage.getItem(key));
    } catch {
      return 0; // Storage is refused.
    }
  }

  /** @type {(key: string, place: number) => void} */
  function noteShown(key, place) {
    try {
      localStorage.setItem(key, String(place));
    } catch { /* The next visit starts from the first draw. */ }
  }

  /** @type {(blank: HTMLFormElement, id: string, draw: Draw) => HTMLFormElement} */
  function formFor(blank, id, draw) {
    const form = blank.cloneNode(true);
    Object.assign(form.dataset, { id, pointer: "Go through your steps again, or open the solution." });
    form.querySelector("[id$=-prompt]").innerHTML = draw.text;
    form.querySelector(":scope > [hidden]").replaceChildren(...draw.known.map(([value, margin, reply], place) => {
      const known = Object.assign(document.createElement("span"), { innerHTML: reply });
      Object.assign(known.dataset, { reply: place ? "wrong" : "right", value, margin });
      return known;
    }));
    return form;
  }

  /** @param {HTMLElement} box */
  function start(box) {
    /** @type {Draw[]} */
    const draws = JSON.parse(box.querySelector("script").textContent);
    const name = box.id.replace(/^problem-/, "");
    const ids = draws.map((_, place) => `practice-${name}-${place + 1}`);
    const blank = box.querySelector("form").cloneNode(true);
    const solution = box.querySelector(".rcw-solution");
    const [button, status] = box.querySelector(":scope > .rcw-entry").children;
    let place = lastShown(SHOWN + name);
    if (!draws[place]) place = 0;

    function count() {
      const right = ids.filter((id) => rcwWork.get(id)?.verdict === "right").length;
      const text = `${place + 1} of ${draws.length}${right ? `, ${right} solved` : ""}`;
      if (status.textContent !== text) status.textContent = text;
      box.dataset.verdict = right ? "right" : ""; // For progress.js, one solved draw is enough.
    }

    function deal() {
      globalThis.MathJax?.typesetClear?.([box]);
      const form = formFor(blank, ids[place], draws[place]);
      box.querySelector("form").replaceWith(form);
      solution.open = false;
      solution.lastElementChild.innerHTML = draws[place].solution;
      rcwQuestions.start(form);
      count();
    }

    button.addEventListener("click", async () => {
      place = (place + 1) % draws.length;
      noteShown(SHOWN + name, place);
      deal();
      await globalThis.rcwMathReady;
      globalThis.MathJax?.typeset?.([box]);
      rcwMarkScrollers(box);
    });
    rcwWork.watch(({ id }) => ids.includes(id) && count());
    deal(); // MathJax is fetched later, and then sets the whole page.
  }

  for (const box of document.querySelectorAll(".rcw-problem")) start(box);
})();

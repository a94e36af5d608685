// Marks the answer to a question. Its known answers, with their replies, are hidden in its form.
// `rcwQuestions.start(form)` starts a form that is added to the page later.

globalThis.rcwQuestions = (() => {
  "use strict";

  /** @typedef {{verdict?: "right" | "wrong", reply: Node | string}} Mark No verdict: it was not understood. */

  const FLOAT_ERROR = 1e-9; // of a value, so that 63% is 0.63
  const NEAR = 0.1; // of a value: a rounding further off than this is just wrong

  /** @type {(known: HTMLElement) => Mark} */
  const markOf = (known) => ({ verdict: known.dataset.reply, reply: known.cloneNode(true) });

  /** @type {(number: number, known: HTMLElement) => boolean} */
  function fits(number, { dataset }) {
    return Math.abs(number - dataset.value) <= Number(dataset.margin) + FLOAT_ERROR * Math.abs(dataset.value);
  }

  /** @type {(number: number, known: HTMLElement) => boolean} Whether it is that answer, to fewer digits. */
  function isRounding(number, { dataset }) {
    const value = Number(dataset.value);
    const roundings = [1, 2, 3].map((digits) => Number(value.toPrecision(digits)));
    const isNear = Number(dataset.margin) > 0 && Math.abs(number - value) <= NEAR * Math.abs(value);
    return isNear && roundings.some((rounded) => Math.abs(number - rounded) <= FLOAT_ERROR * Math.abs(value));
  }

  /** @type {(form: HTMLFormElement) => boolean} It is first only noted, so that the explorer gives the answer. */
  const isPrediction = (form) => form.closest(".admonition-predict-then-try") !== null;

  /** @type {(form: HTMLFormElement) => Node | string} The reply to a wrong number that the question does not list. */
  function whereToLook(form) {
    if (form.dataset.pointer) return form.dataset.pointer;
    if (isPrediction(form)) return "Try it in the explorer.";
    if (form.closest(".exercise")) return "Go through your steps again. The solution below has them all.";
    const section = form.closest("section[id]");
    const heading = section?.querySelector("h1, h2, h3, h4")?.cloneNode(true);
    if (!heading) return "Go through your steps again.";
    heading.querySelector(".headerlink")?.remove();
    const link = Object.assign(document.createElement("a"), { href: `#${section.id}` });
    link.append(...heading.childNodes);
    const reply = document.createElement("span");
    reply.append("What you need is above, under “", link, "”.");
    return reply;
  }

  /** @type {(form: HTMLFormElement, typed: string, known: HTMLElement[]) => Mark} */
  function markNumber(form, typed, known) {
    const unit = form.querySelector(".rcw-entry span")?.textContent ?? "";
    const readings = rcwNumbers.readings(typed, unit);
    if (!readings.length) {
      return { reply: unit ? `Give one number. Its unit is “${unit}”.` : "Give one number, such as 0.25, 25% or 1/4." };
    }
    const right = known.filter((answer) => answer.dataset.reply === "right");
    const found = [...right, ...known].find((answer) => readings.some((number) => fits(number, answer)));
    if (found) return markOf(found);

    // Every number from 1 to 100 gets this reply, right or not, so it gives nothing away.
    const isNumbered = known.length > 2 && known.every(({ dataset }) => Number.isInteger(Number(dataset.value)));
    const asksForShare = !unit && !isNumbered && right.every((answer) => answer.dataset.value >= 0 && answer.dataset.value <= 1);
    if (asksForShare && readings.some((number) => number > 1 && number <= 100) && readings.every((number) => number > 1)) {
      return { reply: "Give a number from 0 to 1. If that is a percentage, add the % sign." };
    }
    if (right.some((answer) => readings.some((number) => isRounding(number, answer)))) {
      return { verdict: "wrong", reply: "Give more digits." };
    }
    return { verdict: "wrong", reply: whereToLook(form) };
  }

  /** @type {(form: HTMLFormElement, text: string) => Mark} */
  function mark(form, text) {
    const known = [...form.querySelectorAll("[hidden] [data-reply]")];
    if (!("choice" in known[0].dataset)) return markNumber(form, text, known);
    const chosen = known.find((answer) => answer.dataset.choice === text);
    return chosen ? markOf(chosen) : { reply: "Choose one of the answers." };
  }

  /**
   * What a stored answer is called now. A choice that was reworded is found by its place, or, if it was
   * stored without one and was right, as the right one.
   * @type {(form: HTMLFormElement, item: Item) => string}
   */
  function presentWording(form, { text, place, verdict }) {
    const choices = [...form.querySelectorAll("[hidden] [data-choice]")];
    if (choices.some(({ dataset }) => dataset.choice === text)) return text;
    const right = verdict === "right" ? choices.find(({ dataset }) => dataset.reply === "right") : undefined;
    return (choices[place] ?? right)?.dataset.choice ?? text;
  }

  /**
   * A stored answer is marked afresh, so rewording a question loses no mark. A Right goes only if the
   * answer is wrong now.
   * @type {(form: HTMLFormElement, text: string, stored?: string) => Mark}
   */
  function markAgain(form, text, stored) {
    if (stored !== "right" && stored !== "wrong") return { reply: "" };
    const now = mark(form, text);
    if (!now.verdict) return { verdict: stored, reply: "" };
    return stored === "right" && now.verdict === "wrong" ? { reply: "" } : now;
  }

  /** @param {HTMLFormElement} form Its answer is stored under its `data-id`. */
  function start(form) {
    const { id } = form.dataset;
    const submit = form.querySelector("button");
    const status = form.querySelector(".rcw-reply");
    // A button of its own, so that a double click on Predict cannot show the answer.
    const compare = Object.assign(document.createElement("button"), { type: "button", textContent: "Compare" });
    if (isPrediction(form)) submit.textContent = "Predict";

    /** @type {(mark: Mark, noted?: boolean) => void} */
    function show({ verdict, reply }, noted = false) {
      const lead = document.createElement("strong");
      lead.textContent = { right: "Right. ", wrong: isPrediction(form) ? "Not so. " : "Not yet. " }[verdict] ?? "";
      status.replaceChildren(lead, noted ? "Noted. Now try it in the explorer, and then compare." : reply);
      if (verdict) form.dataset.verdict = verdict;
      else delete form.dataset.verdict;
      if (!isPrediction(form) || !(noted || verdict)) compare.remove();
      else if (!compare.isConnected) submit.after(compare);
    }

    /** @type {(mark: Mark, noted?: boolean) => void} */
    function showAndKeep(result, noted) {
      show(result, noted);
      const place = [...form.querySelectorAll("[type=radio]")].findIndex((radio) => radio.checked);
      const item = { text: form.elements.answer.value, verdict: result.verdict, noted };
      rcwWork.set(id, place < 0 ? item : { ...item, place });
    }

    function restore() {
      const item = rcwWork.get(id) ?? { text: "" };
      const text = presentWording(form, item);
      form.reset();
      form.elements.answer.value = text;
      show(markAgain(form, text, item.verdict), Boolean(item.noted) && isPrediction(form));
    }

    /** @param {boolean} onlyNote */
    function answer(onlyNote) {
      if (form.dataset.verdict) return; // Any change of the answer would have cleared it.
      const result = mark(form, form.elements.answer.value);
      if (onlyNote && result.verdict) showAndKeep({ reply: "" }, true);
      else showAndKeep(result);
    }

    form.addEventListener("input", () => showAndKeep({ reply: "" }));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      answer(isPrediction(form));
    });
    compare.addEventListener("click", () => answer(false));
    rcwWork.watch((change) => {
      if (change.id === id && change.fromElsewhere) restore();
    });
    restore();
    // A reply that was shown before its formulas were typeset is a copy of the plain text.
    addEventListener("load", () => globalThis.rcwMathReady?.then(() => form.dataset.verdict && restore()));
  }

  for (const form of document.querySelectorAll("form.rcw-question")) start(form);
  return { start, mark };
})();

// A box of Python: its code, its buttons and its output.
import { button, html } from "../../rcwlib/explorers/web/dom.js";
import { makeCode } from "./code.js";
import { makeOutput } from "./output.js";
import { exampleMenu, filePicker } from "./playground.js";

const VERDICTS = { right: "✓ Right", wrong: "✗ Not right yet" };

export class Box {
  /** @type {?AbortController} Set while a run is under way. */
  running = null;
  /** @type {?{text: string, verdict: string}} The code that was last marked. */
  marked = null;

  /** @param {HTMLElement} root */
  constructor(root) {
    const { id, check, examples } = root.dataset;
    const listing = root.querySelector(".highlight-python");
    this.root = root;
    this.code = makeCode(listing, { onEdit: () => this.edited(), onRun: () => this.run() });
    this.output = makeOutput();
    this.status = html("span", { class: "rcw-status", role: "status" });
    this.verdict = html("span", { class: "rcw-verdict" });
    this.starters = [button("Run", () => this.run())];
    if (check) this.starters.push(button("Check", () => this.run(check)));
    this.starters.at(-1).classList.add("rcw-main");
    this.stop = button("Stop", () => this.running?.abort());
    this.resetButton = button("Reset", () => this.reset());
    const bar = html("div", { class: "rcw-bar" }, ...this.starters, this.stop, this.resetButton, this.verdict, this.status);
    listing.after(bar, this.output.element);
    this.setBusy(false);
    root.addEventListener("keydown", (event) => this.explainTab(event), { capture: true });

    if (examples) {
      this.picker = filePicker(root);
      const menu = exampleMenu(id, JSON.parse(examples), (...example) => this.open(...example));
      root.prepend(html("div", { class: "rcw-bar" }, menu, this.picker.element));
    } else {
      this.open(id, this.code.text());
    }
    rcwWork.watch((change) => {
      if (change.fromElsewhere && change.id === this.id) this.restore();
    });
  }

  /** @type {(id: string, starter: string) => void} */
  open(id, starter) {
    [this.id, this.starter] = [id, starter];
    this.running?.abort();
    this.restore();
  }

  /** Show the work that is kept. */
  restore() {
    const item = rcwWork.get(this.id, this.root.dataset.task);
    this.code.setText(item?.text ?? this.starter);
    this.marked = item?.verdict ? item : null;
    this.showVerdict(item?.verdict);
    this.output.clear();
    if (!this.running) this.status.replaceChildren();
  }

  /** @param {"right" | "wrong"} [verdict] */
  keep(verdict) {
    const text = this.code.text();
    if (verdict) this.marked = { text, verdict };
    const untouched = text === this.starter && !verdict; // It then follows the book's revisions.
    rcwWork.set(this.id, untouched ? null : { text, verdict, task: this.root.dataset.task });
    this.showVerdict(verdict);
  }

  /** @param {string} [verdict] */
  showVerdict(verdict) {
    if (Object.hasOwn(VERDICTS, verdict)) this.root.dataset.verdict = verdict;
    else delete this.root.dataset.verdict;
    this.verdict.textContent = VERDICTS[this.root.dataset.verdict] ?? "";
  }

  /** @param {KeyboardEvent} event */
  explainTab({ key, shiftKey, target }) {
    if (key !== "Tab" || shiftKey || this.running || !target.closest(".rcw-editor")) return;
    if (this.status.querySelector("button")) return; // Undo must stay.
    const modifier = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "⌘" : "Ctrl";
    this.status.textContent = `Tab leaves the code. To indent, type four spaces or press ${modifier}+]. ${modifier}+[ goes back.`;
  }

  edited() {
    // Taking back a stray keystroke brings the mark back too.
    this.keep(this.marked?.text === this.code.text() ? this.marked.verdict : undefined);
    if (this.running) return;
    this.status.textContent = rcwWork.isKept() ? "" : "This browser will not keep your code over a reload.";
  }

  reset() {
    const before = rcwWork.get(this.id);
    if (!before && this.status.querySelector("button")) return; // A double click leaves Undo in place.
    this.running?.abort();
    rcwWork.set(this.id, null);
    this.restore();
    if (!before || before.text === this.starter) return;
    this.status.replaceChildren(button("Undo", () => {
      rcwWork.set(this.id, before);
      this.resetButton.focus();
      this.restore();
    }));
  }

  /** @param {boolean} busy */
  setBusy(busy) {
    this.root.setAttribute("aria-busy", String(busy));
    // Unlike `disabled`, this leaves the keyboard's focus where it is.
    for (const starter of this.starters) starter.setAttribute("aria-disabled", String(busy));
    this.stop.setAttribute("aria-disabled", String(!busy));
  }

  /** @param {number} fraction */
  showLoading(fraction) {
    const words = fraction < 1 ? "Fetching Python" : "Starting Python";
    if (this.status.firstChild?.data !== words) {
      this.status.replaceChildren(words, html("progress", { "aria-label": words }));
    }
    if (fraction < 1) this.status.lastChild.value = fraction;
  }

  /** @type {(text: string, options: object) => Promise<any>} A live cell runs its code in another way. */
  execute(text, options) {
    return rcwPython.run(text, options);
  }

  /** @param {string} [check] */
  async run(check) {
    if (this.running) return;
    this.running = new AbortController();
    const { signal } = this.running;
    const text = this.code.text();
    this.output.clear();
    this.setBusy(true);
    this.status.textContent = "Waiting for another box to finish";
    // At once, so that whatever asked for the stop has the last word.
    signal.addEventListener("abort", () => this.finish("Stopped."));
    try {
      const { traceback, advice, feedback, pictures = [] } = await this.execute(text, {
        check,
        signal,
        files: this.picker?.files(),
        onLoading: (fraction) => this.showLoading(fraction),
        onStart: () => (this.status.textContent = check ? "Checking" : "Running"),
        onOutput: this.output.print,
      });
      for (const picture of pictures) await this.output.showPicture(picture);
      if (traceback) this.output.showTraceback(traceback);
      if (advice) this.output.say(advice);
      if (check && text === this.code.text()) this.keep(feedback?.right ? "right" : "wrong");
      if (feedback) await this.output.showFeedback(feedback);
    } catch (error) {
      if (!signal.aborted) this.output.say(error.message);
    }
    if (!signal.aborted) this.finish(this.output.element.hasChildNodes() ? "" : "Done. It printed nothing.");
  }

  /** @param {string} words */
  finish(words) {
    this.running = null;
    this.setBusy(false);
    this.status.textContent = words;
  }
}

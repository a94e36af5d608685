// What a box shows of a run. All of it is text, and never markup.
import { html } from "../../rcwlib/explorers/web/dom.js";

/** @typedef {{right: boolean, message: string, picture: ?import("./picture.js").Picture}} Feedback */

export function makeOutput() {
  const element = html("div", { class: "rcw-output", "aria-live": "polite" });
  /** @type {?HTMLElement} */
  let printed = null;

  /** @type {(text: string) => void} */
  function say(text) {
    element.append(html("p", { class: "rcw-sentence" }, text));
  }

  /** @type {(picture: import("./picture.js").Picture) => Promise<void>} */
  async function showPicture(picture) {
    const module = await import(rcwPython.address("picture.js")).catch(() => null);
    if (module) module.default(element, picture);
    else say("The picture could not be loaded. Check your connection, and reload the page.");
  }

  return {
    element,
    say,
    showPicture,

    clear() {
      element.replaceChildren();
      printed = null;
    },

    /** @type {(stream: string, text: string) => void} */
    print(stream, text) {
      if (stream === "notice") return say(text);
      printed ??= element.appendChild(html("div", { class: "rcw-printed", role: "group", "aria-label": "Output", tabindex: 0 }));
      const kind = `rcw-${stream}`;
      if (printed.lastChild?.className === kind) printed.lastChild.firstChild.appendData(text);
      else printed.append(html("span", { class: kind }, text));
    },

    /** @type {(text: string) => void} */
    showTraceback(text) {
      element.append(html("div", { class: "rcw-traceback", role: "group", "aria-label": "Error", tabindex: 0 }, text));
    },

    /** @type {(feedback: Feedback) => Promise<void>} */
    async showFeedback({ right, message, picture }) {
      element.append(html("p", { class: `rcw-feedback ${right ? "rcw-right" : "rcw-wrong"}` }, message));
      if (picture) await showPicture(picture);
    },
  };
}

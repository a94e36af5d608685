// The log explorer's source in a notebook, whose kernel cannot see a file that is dropped on the page.
import { assign } from "../../controls.js";
import { html } from "../../dom.js";

const HOW_TO_READ = 'trace = rcw.read_trace("access.log", cacheable=True)\nexplorers.LogExplorer(trace)';

/** @type {import("../log.js").MakeSource} */
export function kernelSource({ model, message, chosen }) {
  /** The kernel has the settings already, as they are the widget's traits. */
  function ask() {
    const asked = model.get("_asked") + 1;
    return new Promise((resolve, reject) => {
      function hear() {
        const answer = model.get("_answer");
        if (answer.asked < asked) return;
        model.off("change:_answer", hear);
        if (answer.error) reject(new Error(answer.error));
        else resolve(answer.report);
      }
      model.on("change:_answer", hear);
      assign(model, { _asked: asked });
    });
  }
  const how = html("div", { class: "rcw-how" }, html("p", {}, "To try a log, read it in a cell:"), html("pre", { tabindex: 0 }, HOW_TO_READ));
  return { elements: [how, message], ask, zone: () => (model.get("_spec").has_trace ? chosen().zone : null) };
}

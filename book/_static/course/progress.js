// Shows what the reader has done on this page, and saves and loads their work as a file.
(() => {
  "use strict";

  const LARGEST_FILE = 20e6; // bytes; a browser's storage holds a quarter of this

  const panel = document.querySelector(".rcw-progress");
  const status = panel.querySelector("[role=status]");
  const tasks = [...document.querySelectorAll(".rcw-question:not(.rcw-problem *), .rcw-problem, .rcw-python[data-task]")];

  /** @type {(task: HTMLElement) => boolean} A prediction need not have come true. */
  function isDone(task) {
    // A question marks its stored answer afresh. A box shows no verdict where Python cannot run.
    const { verdict } = task.matches(".rcw-question, .rcw-problem") ? task.dataset : rcwWork.get(task.dataset.id, task.dataset.task) ?? {};
    return task.closest(".admonition-predict-then-try") ? Boolean(verdict) : verdict === "right";
  }

  // One entry for each quick check, set of predictions or exercise, however many parts it has.
  const boxes = [...new Set(tasks.map((task) => task.closest(".admonition")))];
  const titles = boxes.map((box) => (box.querySelector(".caption-number") ?? box.querySelector(".admonition-title")).textContent.trim());

  /** @type {(place: number) => string} Boxes of one title, such as the quick checks, are numbered. */
  function nameOf(place) {
    const namesakes = [...titles.keys()].filter((other) => titles[other] === titles[place]);
    return namesakes.length > 1 ? `${titles[place]} ${namesakes.indexOf(place) + 1}` : titles[place];
  }

  const entries = boxes.map((box, place) => {
    const parts = tasks.filter((task) => task.closest(".admonition") === box);
    box.id ||= `${parts[0].dataset.id}-box`;
    const link = document.createElement("a");
    link.href = `#${box.id}`;
    link.textContent = nameOf(place);
    const state = document.createElement("span");
    const item = document.createElement("li");
    item.append(link, state);
    return { box, parts, item, state };
  });
  panel.querySelector("ul").append(...entries.map(({ item }) => item));

  function update() {
    for (const { box, parts, state } of entries) {
      const done = parts.filter(isDone).length;
      box.classList.toggle("rcw-done", done === parts.length);
      if (done === parts.length) state.textContent = " ✓ done";
      else state.textContent = done ? ` ${done} of ${parts.length} parts` : "";
    }
    const done = boxes.filter((box) => box.classList.contains("rcw-done")).length;
    const warning = rcwWork.isKept() ? "" : ". This browser will not keep it, so save it to a file";
    panel.querySelector("summary").textContent = `Your work: ${done} of ${boxes.length} done${warning}`;
  }

  const nameField = panel.querySelector("input[name=reader]");
  nameField.value = rcwWork.name();
  nameField.addEventListener("input", () => rcwWork.setName(nameField.value.trim()));

  function save() {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([rcwWork.toFile()], { type: "application/json" }));
    link.download = "rcw-work.json";
    link.click();
  }

  /** @type {(count: number) => string} */
  const answers = (count) => `${count} ${count === 1 ? "answer" : "answers"}`;

  /** @type {(file: File) => Promise<string>} What happened, in a sentence. */
  async function load(file) {
    let items, name;
    try {
      ({ items, name } = rcwWork.fromFile(file.size > LARGEST_FILE ? "" : await file.text()));
    } catch (error) {
      return `${error.message} Nothing was changed.`;
    }
    const differs = ([id, item]) => Boolean(rcwWork.get(id)?.text) && rcwWork.get(id).text !== item.text;
    const clashes = items.filter(differs).length;
    const marks = items.filter(differs).filter(([id, item]) => rcwWork.get(id).verdict === "right" && item.verdict !== "right").length;
    const loss = marks ? ` That would lose the Right mark of ${answers(marks)}.` : "";
    const question = `The file differs from this browser in ${answers(clashes)}. Take the file's in their place?${loss}`;
    const taken = clashes && !confirm(question) ? items.filter((item) => !differs(item)) : items;
    rcwWork.load(taken);
    if (name && !rcwWork.name()) rcwWork.setName(nameField.value = name);
    const kept = taken.length < items.length ? `, and kept ${clashes} from this browser` : "";
    return `Loaded ${answers(taken.length)}${kept}.`;
  }

  const chooser = panel.querySelector("input[type=file]");
  panel.querySelector("[data-action=save]").addEventListener("click", save);
  panel.querySelector("[data-action=load]").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", async () => {
    if (chooser.files.length) status.textContent = await load(chooser.files[0]);
    chooser.value = ""; // So that the same file can be chosen again.
  });
  rcwWork.watch(update);
  update();
})();

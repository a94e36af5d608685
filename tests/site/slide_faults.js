// What is wrong with the slide on show: parts that leave it or cover each other, and small type.
() => {
  const smallestType = 17; // pixels, for a figure's ticks
  const slide = document.querySelector(".present > .slide"), faults = [];
  const box = (part) => part.getBoundingClientRect();
  const shown = (selector) => [...slide.querySelectorAll(selector)].filter((part) => box(part).height > 1);
  const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
  const parts = shown("h1, h2, p, li, table, pre, mjx-math, .eqno, img, label, button, .rcw-plot, footer");
  for (const part of parts) {
    const { left, right, top, bottom } = box(part), name = `${part.tagName} ${part.textContent.slice(0, 30)}`;
    if (left < 0 || top < 0 || right > 1270 || bottom > (part.tagName === "FOOTER" ? 720 : 690)) faults.push(`outside: ${name}`);
    if (part.tagName === "PRE" && part.scrollWidth > part.clientWidth) faults.push(`too wide: ${name}`);
    const covers = (other) => !part.contains(other) && !other.contains(part) && overlap(box(part), box(other));
    if (parts.some(covers)) faults.push(`covered: ${name}`);
  }
  for (const image of shown("figure img")) {
    const scale = Math.min(image.width / image.naturalWidth, image.height / image.naturalHeight);
    if (!(scale * 10 * 4 / 3 >= smallestType)) faults.push(`its 10 pt type is magnified only ${scale} times`);
  }
  if (shown(".rcw-plot").some((plot) => box(plot).height < 130)) faults.push("a chart is too low");
  if (slide.querySelector("mjx-merror, .math:not(:has(mjx-math))")) faults.push("a formula is not set");
  if (slide.querySelector(".fragment:not(.visible)")) faults.push("a step is not shown");
  if (slide.querySelector("[data-steps]:not(:has(.fragment))")) faults.push("rows are not steps");
  return faults;
};

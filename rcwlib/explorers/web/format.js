// Numbers as text, in the few styles of Python's format() that the explorers use.

/**
 * @param {number} value
 * @param {string} style "a|b" picks a word; otherwise [+][,][.digits] and f, % or g.
 * @returns {string}
 */
export function formatNumber(value, style) {
  if (style.includes("|")) return style.split("|")[value];
  const [, sign, comma, digits, kind] = style.match(/^(\+?)(,?)(?:\.(\d+))?([f%g])$/);
  const precision = kind === "g"
    ? { maximumFractionDigits: 10 }
    : { minimumFractionDigits: Number(digits), maximumFractionDigits: Number(digits) };
  return value.toLocaleString("en-US", {
    ...precision,
    roundingMode: "halfEven",
    useGrouping: comma === ",",
    signDisplay: sign ? "always" : "auto",
    style: kind === "%" ? "percent" : "decimal",
  });
}

/**
 * @param {string} template Text with fields such as {0:.3f}. A field with no number is field 0.
 * @param {Map<number, number>} values
 * @returns {string | null} Null while a field has no value.
 */
export function fillIn(template, values) {
  let complete = true;
  const text = template.replace(/\{(\d*):([^}]*)\}/g, (_, number, style) => {
    const value = values.get(Number(number));
    complete &&= value !== undefined;
    return complete ? formatNumber(value, style) : "";
  });
  return complete ? text : null;
}

/**
 * @param {number} value
 * @returns {string} A short label for a tick.
 */
export function tickLabel(value) {
  const size = Math.abs(value);
  if (size >= 1e4) return value.toLocaleString("en-US", { notation: "compact", maximumFractionDigits: 2 });
  if (size > 1e-14 && size < 1e-3) return value.toExponential(0).replace("-", "−");
  return formatNumber(size < 1e-14 ? 0 : value, ",g").replace("-", "−");
}

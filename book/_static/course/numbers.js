// Reads a number as people type it: 0.63, 0,63, 63%, 1/2, 1,000, 2e-3, 0.74M, 1 - 1/e, seven, $4.20
// or "about 300 requests". What it cannot be sure of it refuses, and never reads as another number.

globalThis.rcwNumbers = (() => {
  "use strict";

  const SCALES = new Map(Object.entries({
    "%": 0.01, percent: 0.01, hundred: 100, k: 1e3, thousand: 1e3, m: 1e6, mn: 1e6, million: 1e6, bn: 1e9, billion: 1e9,
  }));
  const SMALL = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen".split(" ");
  const TENS = "twenty thirty forty fifty sixty seventy eighty ninety".split(" ");
  const PARTS = new Map(Object.entries({ half: 2, third: 3, quarter: 4, fourth: 4, fifth: 5, sixth: 6, eighth: 8, tenth: 10 }));
  const FUNCTIONS = new Map(Object.entries({ exp: Math.exp, ln: Math.log, sqrt: Math.sqrt }));
  /** Words that leave a number as it is, whatever the question's unit. */
  const HARMLESS = "request hit miss misse object block time x × of the them it all in a an each per or so".split(" ");
  const MONEY = ["dollar", "usd", "$", "€", "£"];
  const ABBREVIATIONS = new Map(Object.entries({
    h: "hour", hr: "hour", min: "minute", s: "second", sec: "second", req: "request", obj: "object", c: "cent",
  }));
  const TOKEN = /[\d.,]+(?:e[+-]?\d+)?|[a-z]+|\S/g;

  /**
   * A comma or a point may mark the decimals or the thousands, so 1,250 has two readings.
   * @type {(text: string) => number[]}
   */
  function decimals(text) {
    const [, digits, exponent = 0] = text.match(/^([\d.,]+)(?:e([+-]?\d+))?$/) ?? [];
    if (!digits) return [];
    const plain = [];
    if (/^(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?$/.test(digits)) plain.push(digits.replaceAll(",", ""));
    if (/^(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?$/.test(digits)) plain.push(digits.replaceAll(".", "").replace(",", "."));
    return plain.map((number) => Number(`${number}e${exponent}`));
  }

  /** @type {(left: number[], right: number[], operate: (a: number, b: number) => number) => number[]} */
  const combine = (left, right, operate) => [...new Set(left.flatMap((a) => right.map((b) => operate(a, b))))];

  /**
   * Take arithmetic off the front of `tokens`, and leave the words that follow it.
   * @type {(tokens: string[]) => number[]} Its readings. None if it is malformed.
   */
  function takeSum(tokens) {
    const take = (/** @type {string} */ token) => tokens[0] === token && tokens.shift();

    function atom() {
      if (take("e")) return [Math.E];
      if (FUNCTIONS.has(tokens[0])) {
        const apply = FUNCTIONS.get(tokens.shift());
        return atom().map(apply);
      }
      if (!take("(")) return decimals(tokens.shift() ?? "");
      const inside = takeSum(tokens);
      return take(")") ? inside : [];
    }

    function power() {
      if (take("-")) return power().map((a) => -a);
      take("+");
      const base = atom();
      return take("^") ? combine(base, power(), (a, b) => a ** b) : base;
    }

    function product() {
      let value = power();
      while (true) {
        if (take("*")) value = combine(value, power(), (a, b) => a * b);
        else if (take("/")) value = combine(value, power(), (a, b) => a / b);
        else return value;
      }
    }

    let value = product();
    // A minus is left for `power` to take, so that a - b is a + (-b).
    while (tokens[0] === "+" || tokens[0] === "-") value = combine(value, product(), (a, b) => a + b);
    return value;
  }

  /** @type {(text: string) => string} "twenty-one" becomes "21", and "two thirds" becomes "2/3". */
  function withDigits(text) {
    return text
      .replace(new RegExp(`^(${TENS.join("|")})(?:[ -](${SMALL.slice(1, 10).join("|")}))?\\b`), (_, tens, ones = "zero") =>
        String(20 + 10 * TENS.indexOf(tens) + SMALL.indexOf(ones)))
      .replace(new RegExp(`\\b(${SMALL.join("|")})\\b`, "g"), (word) => String(SMALL.indexOf(word)))
      .replace(/^an? |^(?=half\b)/, "1 ")
      .replace(/^(\d+)[ -]([a-z]+?)s?\b/, (all, count, part) => (PARTS.has(part) ? `${count}/${PARTS.get(part)}` : all));
  }

  /** @type {(typed: string) => string} With one spelling for each sign, and nothing before the number. */
  function tidy(typed) {
    const text = typed
      .replace(/(\d)([¼-¾⅐-⅞])/, "$1 $2")
      .replace(/[⁻⁰¹²³⁴-⁹]+/g, "^$&")
      .normalize("NFKC").toLowerCase().trim().replace(/\s+/g, " ")
      .replaceAll("−", "-").replaceAll("⁄", "/").replaceAll("**", "^").replaceAll("√", "sqrt").replace("per cent", "%")
      .replace(/^([a-z_]+ ?)?[=≈~] ?|^(about|around|roughly|nearly|circa|approx(imately|\.)?) ?/, "")
      .replace(/(?<!\.)\.$/, "");
    return withDigits(text)
      .replace(/^([$€£]) ?(.*)/, "$2 $1")
      .replace(/(\d) (?:in|out of) (\d)/, "$1/$2")
      .replace(/^(\d+) (\d{1,2}\/\d+)/, "($1+$2)")
      .replace(/(?<=\d)[ '’_](?=\d{3}(?!\d))/g, "")
      .replace(/[x×·] ?(?=[\d(])/g, "*")
      .replace(/(?<=[a-z]{2})[-/](?=(?!e\b)[a-z])/g, " "); // as in object-minutes and requests/s
  }

  /** @type {(word: string) => string} */
  function singular(word) {
    const stem = word.replace(/(?<=.)s$/, "");
    return ABBREVIATIONS.get(stem) ?? stem;
  }

  /**
   * @param {string} typed
   * @param {string} [unit] The question's. Only its words, and harmless ones, may follow the number.
   * @returns {number[]} Everything that the text may mean, in that unit. Nothing, if it is refused.
   */
  function readings(typed, unit = "") {
    const text = tidy(typed);
    const [, from, to] = text.match(/^([\d.,]+) ?- ?([\d.,]+)(?![\d.,]* ?[/*^])/) ?? [];
    if (from && decimals(from)[0] < decimals(to)[0]) return []; // 5-10 may be a range.
    if (/\/[^()+*-]*\//.test(text)) return []; // 1/2/3 may be a list, or a date.
    const tokens = text.match(TOKEN) ?? [];
    const values = takeSum(tokens);
    const words = tokens.map(singular);
    const unitWords = unit.toLowerCase().split(/[ -]/).map(singular);
    if (words[0] === "m" && unitWords[0] === "minute") return []; // minutes, or millions
    // In "1 in 2 million" or "1 + 5%", the scale may belong to the last number alone.
    if (SCALES.has(words[0]) && /[\d)] ?[-+/^]/.test(text)) return [];
    // Where the unit is millions, "100 million" is 100.
    const scale = SCALES.has(words[0]) ? SCALES.get(words.shift()) / (SCALES.get(unitWords[0]) ?? 1) : 1;
    const allowed = [...HARMLESS, ...unitWords, ...(!unit || unitWords.includes("dollar") ? MONEY : [])];
    if (!words.every((word) => allowed.includes(word))) return [];
    return [...new Set(values)].map((value) => scale * value).filter(Number.isFinite);
  }

  return { readings };
})();

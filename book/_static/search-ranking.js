// Which places in the book answer a query, and in what order. rcw_book/search.py lists the places.
// `Stemmer` and `stopwords` are Sphinx's, from language_data.js.
(() => {
  "use strict";

  /**
   * @typedef {{page: string, anchor: string, title: string, number: string, names: string[],
   *   symbols: string[], passages: [string, string][]}} Place
   * @typedef {{place: Place, anchor: string, text: string, score: number}} Result
   */

  // Each kind of match outranks all of those below it.
  const SCORES = {
    number: 9000, // "Exercise 11.3"
    symbol: 8000, // less a little for each way in which it was written loosely
    symbolName: 7000, // a symbol's meaning, or its name in rcwlib
    name: 6000, // a term of the glossary, or a function
    symbolWords: 400,
    titleWords: 200,
    phrase: 100,
    mostMentions: 50,
  };
  // In the order of Unicode, from α.
  const GREEK = ("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho " +
    "sigma sigma tau upsilon phi chi psi omega").split(" ");
  const FIRST_MARK = 0xe000; // as in rcw_book/search.py: a formula is one private character
  const WORD = /\d+(?:\.\d+)+|[\p{L}\p{N}]+(?:['’]s\b)?/gu; // "11.3" and "Che’s" are one word each

  /** @param {string} text Its Greek letters are given their names: Ω becomes Omega. */
  const nameGreek = (text) => text.replace(/[α-ωΑ-Ω]/g, (letter) => {
    const name = GREEK[letter.toLowerCase().charCodeAt(0) - "α".charCodeAt(0)];
    return letter === letter.toLowerCase() ? name : name[0].toUpperCase() + name.slice(1);
  });

  /** @param {string} word It loses its case, its accents and a possessive ending. */
  const plain = (word) => nameGreek(word.normalize("NFKD").replace(/\p{M}|['’]s$/gu, "")).toLowerCase();
  const wordsOf = (/** @type {string} */ text) => (text.normalize().match(WORD) ?? []).map(plain);

  const stemmer = new Stemmer();
  const stems = new Map(); // stemming the whole book afresh would take a second
  /** @param {string} word */
  function stem(word) {
    if (!stems.has(word)) stems.set(word, stemmer.stemWord(plain(word)));
    return stems.get(word);
  }
  const stemsOf = (/** @type {string} */ text) => (text.normalize().match(WORD) ?? []).map(stem);

  /**
   * @param {string} symbol In TeX, or as someone would type it.
   * @returns {string} "Hmin" for H_{\min} and H_min alike, and "Hbar" for \bar H, H̄ and "H bar".
   */
  function spell(symbol) {
    const named = nameGreek(symbol.normalize("NFKD")).replace("\u0304", "bar").replace("\u0302", "hat")
      .replace(/∞|inf(inity)?$/, "infty");
    return named.replace(/\\(bar|hat)\s*(\\?\w+|\{.*?\})/, "$2$1").replace(/\\text|[\\{}_^$\s-]/g, "");
  }

  /**
   * @param {string} query
   * @param {string} tex
   * @returns {number} 0 unless the query is the symbol, the symbol with no arguments, or its letter.
   */
  function symbolScore(query, tex) {
    const letter = tex.replace(/\\(bar|hat)/, "").match(/\\[a-z]+|[a-z]/i)?.[0] ?? tex;
    const forms = [tex, tex.replace(/\(.*\)$/, ""), letter].map(spell);
    const typed = spell(query);
    const inAnyCase = forms.map((form) => form.toLowerCase() === typed.toLowerCase());
    const looseness = [...forms.map((form) => form === typed), ...inAnyCase].indexOf(true);
    return looseness < 0 ? 0 : SCORES.symbol - looseness;
  }

  /**
   * @param {string[]} words Of the query.
   * @param {Place} place
   * @returns {boolean} Whether they are such as "exercise 11.3", "ex 11.3" or "11.3" for that exercise.
   */
  function isNumbered(words, place) {
    const [kind, number] = wordsOf(place.number);
    return Boolean(number) && words.at(-1) === number && words.slice(0, -1).every((word) => kind.startsWith(word));
  }

  /**
   * @param {string} query
   * @param {string[]} words Its words.
   * @param {Place} place
   * @returns {number} 0 unless the query is the place's number, symbol or name.
   */
  function nameScore(query, words, place) {
    if (isNumbered(words, place)) return SCORES.number;
    const asSymbol = Math.max(0, ...place.symbols.map((tex) => symbolScore(query, tex)));
    if (asSymbol || !words.length) return asSymbol;
    if (!place.symbols.length) {
      // Case counts in a dotted name: rcw.transient is a function, and rcw.Transient a class.
      if (query.includes(".") && place.names.includes(query.replace(/\(.*/, ""))) return SCORES.name + 1;
      return place.names.some((name) => wordsOf(name).join() === words.join()) ? SCORES.name : 0;
    }
    // A meaning such as "Lifetime, in requests" is also known by each of its clauses.
    const names = place.names.flatMap((name) => [name, ...name.split(/[:,.] /)]);
    const bare = (/** @type {string[]} */ all) => all.join(" ").replace(/^(and )?(the |an? )?/, "");
    return names.some((name) => bare(wordsOf(name)) === bare(words)) ? SCORES.symbolName : 0;
  }

  /**
   * @param {Place} place
   * @param {string[]} phrase The stems of the query.
   * @param {((stem: string) => boolean)[]} wanted A test for each word that must be there.
   * @returns {Result} With its best passage, and a score of 0 unless it has every word.
   */
  function readPlace(place, phrase, wanted) {
    const hasAll = (/** @type {string[]} */ found) => wanted.length > 0 && wanted.every((test) => found.some(test));
    const passages = place.passages.map(([anchor, text]) => {
      const found = stemsOf(text);
      const hasPhrase = phrase.length > 1 && `,${found},`.includes(`,${phrase},`);
      return { anchor, text, found, hasPhrase, worth: wanted.filter((test) => found.some(test)).length + Number(hasPhrase) };
    });
    const best = passages.toSorted((a, b) => b.worth - a.worth)[0] ?? { anchor: place.anchor, text: "" };
    const title = stemsOf(place.title);
    const all = [...title, ...passages.flatMap(({ found }) => found)];
    let score = 0;
    if (hasAll(all)) {
      score = Math.min(all.filter((found) => wanted.some((test) => test(found))).length, SCORES.mostMentions);
      if (best.hasPhrase) score += SCORES.phrase;
      if (hasAll(title)) score += SCORES.titleWords;
      if (place.symbols.length) score += SCORES.symbolWords;
    }
    return { place, anchor: hasAll(title) ? place.anchor : best.anchor, text: best.text, score };
  }

  /**
   * @param {Place} place
   * @param {string[]} marks Those of the formulas that the query spells, such as "W = L".
   * @returns {?Result} With its first passage that has one.
   */
  function findFormula(place, marks) {
    const passages = place.passages.filter(([, text]) => marks.some((mark) => text.includes(mark)));
    if (!passages.length) return null;
    const [anchor, text] = passages[0];
    return { place, anchor, text, score: SCORES.phrase + passages.length };
  }

  /**
   * @param {string} query
   * @param {{places: Place[], formulas: string[]}} index
   * @returns {{results: Result[], isWanted: (word: string) => boolean}} The best come first.
   */
  function rank(query, { places, formulas }) {
    const [words, phrase] = [wordsOf(query), stemsOf(query)];
    const inBook = new Set(places.flatMap((place) => [place.title, ...place.passages.map(([, text]) => text)].flatMap(stemsOf)));
    // A lone letter is a symbol, and a word that the book lacks may be the start of one that it has.
    const wanted = phrase
      .filter((_, i) => words[i].length > 1 && !stopwords.includes(words[i]))
      .map((one) => (found) => (inBook.has(one) ? found === one : found.startsWith(one)));
    const isQuery = (/** @type {string} */ tex) => words.length > 1 && spell(tex) === spell(query);
    const marks = formulas.flatMap((tex, i) => (isQuery(tex) ? [String.fromCharCode(FIRST_MARK + i)] : []));
    const results = places.map((place) => {
      const result = findFormula(place, marks) ?? readPlace(place, phrase, wanted);
      const score = nameScore(query, words, place);
      return score ? { ...result, anchor: place.anchor, score } : result;
    });
    return {
      results: results.filter(({ score }) => score).sort((a, b) => b.score - a.score),
      isWanted: (word) => wanted.some((test) => test(stem(word))),
    };
  }

  globalThis.rcwSearch = { rank, FIRST_MARK, WORD };
})();

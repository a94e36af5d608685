// A reader's code and answers. They stay in this browser, or in this page if storage is refused.

/**
 * @typedef {object} Item
 * @property {string} text The code, or the answer as it was typed or chosen.
 * @property {"right" | "wrong"} [verdict]
 * @property {string} [task] For code: the digest of the check that gave the verdict. See marks.py.
 * @property {number} [place] For a choice: which one it was, from 0, in case it is reworded.
 * @property {boolean} [noted] For a prediction that has been made, and not yet compared.
 */

globalThis.rcwWork = (() => {
  "use strict";

  const FORMAT = "rcw-work";
  const VERSION = 1;
  // A key for each item, so that two open tabs never overwrite each other's work.
  const PREFIX = `${FORMAT}:${VERSION}:`;
  const NAME_KEY = `${FORMAT}:name`;

  /** @type {Map<string, ?Item>} What storage would not take. Null is an item that was removed. */
  const unstored = new Map();
  /** @type {?string} The reader's name, if storage would not take it. */
  let unstoredName = null;
  const events = new EventTarget();

  /** @type {(value: any) => boolean} */
  const isItem = (value) => typeof value?.text === "string";

  /** @type {(item: Item) => number} How far the reader has come with it. */
  const stage = ({ verdict, noted }) => [true, Boolean(noted), verdict === "wrong", verdict === "right"].lastIndexOf(true);

  /** @type {(id: string, fromElsewhere: boolean) => void} */
  function announce(id, fromElsewhere) {
    events.dispatchEvent(new CustomEvent("change", { detail: { id, fromElsewhere } }));
  }

  /** @type {(id: string) => ?Item} */
  function read(id) {
    if (unstored.has(id)) return unstored.get(id);
    try {
      const item = JSON.parse(localStorage.getItem(PREFIX + id));
      return isItem(item) ? item : null;
    } catch {
      return null; // Storage is refused, or holds something that we did not write.
    }
  }

  /** @type {(id: string, item: ?Item) => void} */
  function write(id, item) {
    try {
      if (item) localStorage.setItem(PREFIX + id, JSON.stringify(item));
      else localStorage.removeItem(PREFIX + id);
      unstored.delete(id);
    } catch {
      unstored.set(id, item);
    }
  }

  /** @returns {string[]} */
  function storedIds() {
    try {
      return Object.keys(localStorage).filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
    } catch {
      return [];
    }
  }

  /** @returns {string[]} Of the work on every page, and of any that was removed but is still stored. */
  const ids = () => [...new Set([...storedIds(), ...unstored.keys()])].sort();

  /** @returns {string} The name that the reader gave for their saved files, if any. */
  function name() {
    try {
      return unstoredName ?? localStorage.getItem(NAME_KEY) ?? "";
    } catch {
      return "";
    }
  }

  addEventListener("storage", ({ key }) => {
    if (key?.startsWith(PREFIX)) announce(key.slice(PREFIX.length), true);
  });

  return {
    ids,
    name,

    /** @param {string} text */
    setName(text) {
      try {
        localStorage.setItem(NAME_KEY, text);
        unstoredName = null;
      } catch {
        unstoredName = text;
      }
    },

    /**
     * The work on a task. Given a check's digest, a verdict that another check gave is left out.
     * @type {(id: string, task?: string) => ?Item}
     */
    get(id, task) {
      const item = read(id);
      return item && task && item.task !== task ? { text: item.text } : item;
    },

    /** @type {(id: string, item: ?Item) => void} Null forgets the item. */
    set(id, item) {
      write(id, item);
      announce(id, false);
    },

    /**
     * Listen for changes. Those from a file or another tab are `fromElsewhere`.
     * @type {(listener: (change: {id: string, fromElsewhere: boolean}) => void) => void}
     */
    watch(listener) {
      events.addEventListener("change", (event) => listener(event.detail));
    },

    /** @type {() => boolean} Whether everything will still be here after a reload. */
    isKept: () => unstored.size === 0,

    /** @type {() => string} The work on every page, as the text of a file. */
    toFile() {
      const items = ids().map((id) => [id, read(id)]).filter(([, item]) => item);
      return JSON.stringify({ format: FORMAT, version: VERSION, name: name() || undefined, items: Object.fromEntries(items) }, null, 1);
    },

    /**
     * The items of a saved file, and its name. It throws an Error whose message is for the reader.
     * @type {(text: string) => {items: [string, Item][], name: string}}
     */
    fromFile(text) {
      let file = null;
      try {
        file = JSON.parse(text);
      } catch { /* It is refused below. */ }
      if (file?.format !== FORMAT) throw new Error("That is not a file of saved work from this book.");
      if (file.version > VERSION) throw new Error("That file was saved by a later edition of the book.");
      const items = Object.entries(file.items ?? {});
      if (file.version !== VERSION || !file.items || !items.every(([, item]) => isItem(item))) {
        throw new Error("That file of saved work is damaged.");
      }
      return { items, name: typeof file.name === "string" ? file.name : "" };
    },

    /**
     * Take in a file's items, and keep all others. One with the same text counts only if it is further on.
     * @type {(items: [string, Item][]) => void}
     */
    load(items) {
      for (const [id, item] of items) {
        const mine = read(id);
        if (mine?.text === item.text && stage(mine) >= stage(item)) continue;
        write(id, item);
        announce(id, true);
      }
    },
  };
})();

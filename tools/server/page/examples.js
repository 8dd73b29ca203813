// Searches to start with, from bits of the index's own text.

import { linkTo } from "./address.js";
import { element } from "./dom.js";
import { holdsSequences, modesOf } from "./modes.js";

/** @typedef {[string, import("./address.js").State]} Example A title, and the search. */

/** @type {Record<string, string>} */
const complements = { A: "T", C: "G", G: "C", T: "A", U: "A" };

/**
 * @param {import("./api.js").Index} index
 * @returns {Example[]}
 */
function sequenceExamples(index) {
  const plain = index.kind === "dna" ? /[ACGTU]{12,}/g : /[AC-IK-NP-TVWY]{8,}/g;
  const [letters] = [...(index.samples.join(" ").toUpperCase().match(plain) || [])].sort((a, b) => b.length - a.length);
  if (!letters) return [];
  const shared = /** @type {Example} */ (["Find what a longer one shares", { mode: "mem", q: letters.slice(-120) }]);
  if (index.kind !== "dna") return [["Find a peptide", { q: letters.slice(0, 8) }], shared];
  const reverse = [...letters.slice(0, 500).slice(-20)]
    .reverse()
    .map((base) => complements[base])
    .join("");
  return [
    ["Find a motif", { q: letters.slice(0, 7) }],
    ["Allow two mismatches", { q: letters.slice(-18), mismatches: "2" }],
    ["Amplify with a pair of primers", { mode: "pcr", q: `${letters.slice(0, 20)}\n${reverse}` }],
    shared,
  ];
}

/**
 * @param {import("./api.js").Index} index
 * @returns {Example[]}
 */
function textExamples(index) {
  const text = index.samples.join("\n");
  const words = (text.match(/[\p{L}\p{M}]{2,}/gu) || []).map((word) => [...word].slice(0, 14).join(""));
  const uses = (/** @type {string} */ word) => (text.split(word).length - 1) * Math.min(word.length, 8) ** 3;
  const [word, other] = [...new Set(words)].sort((a, b) => uses(b) - uses(a));
  const [phrase] = text.match(/(?<=\s)\p{L}{3,14} \p{L}{4,14}(?=\s)/u) || [];
  if (!word) return [];
  /** @type {Example[]} */
  const examples = [["Find a word", { q: word }]];
  if (phrase) examples.push(["Find a phrase", { q: phrase }]);
  if (other) examples.push(["List the records with both words", { mode: "find", q: `${word} ${other}` }]);
  examples.push(["Match an expression", { mode: "grep", q: `${word}\\W+\\w+`, extended_regexp: "true" }]);
  return examples;
}

/** @param {import("./api.js").Index} index */
export function examplesOf(index) {
  const links = (holdsSequences(index) ? sequenceExamples(index) : textExamples(index))
    .filter(([, state]) => modesOf(index).some((mode) => mode.query === (state.mode || "locate")))
    .map(([title, state]) =>
      element(
        "a",
        { class: "card", href: linkTo({ index: index.name, ...state }) },
        element("strong", {}, title),
        element("code", {}, state.q),
      ),
    );
  const keys = element(
    "p",
    { class: "quiet" },
    "Enter searches, Shift+Enter starts a new line, and / returns to the box.",
  );
  return links.length === 0 ? [keys] : [element("h2", { class: "quiet" }, "Examples from this index"), ...links, keys];
}

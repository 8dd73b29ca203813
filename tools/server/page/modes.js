// The kinds of search, and how each reads the box.

import { hitsView, linesView, matrixView, neighboursView, pictureView, productsView, tableView } from "./views.js";

/**
 * @typedef {import("./api.js").Values} Values
 * @typedef {import("./api.js").Index} Index
 * @typedef {import("./search.js").Search} Search
 *
 * @typedef {object} View
 * @property {string} name
 * @property {string} label
 * @property {(search: Search) => Promise<Node>} draw
 * @property {(search: Search) => boolean} [suits]
 *
 * @typedef {object} Mode
 * @property {string} query It names the mode too.
 * @property {string} label
 * @property {string} hint
 * @property {[string, string]} nouns What a row is, and several.
 * @property {(text: string, index: Index) => Values} read
 * @property {string[]} options
 * @property {View[]} views
 */

/** @param {Index} index */
export const holdsSequences = (index) => index.kind === "dna" || index.kind === "protein";

/** @param {string} text */
export const linesOf = (text) => text.split("\n").filter((line) => line.trim() !== "");

/** @type {Mode["read"]} */
function readPatterns(text, index) {
  const lines = linesOf(text);
  if (lines.length === 1 && !(holdsSequences(index) && /\S[\t,]\S/.test(lines[0]))) return { pattern: lines[0] };
  return { list: `${lines.join("\n")}\n`, lines: !holdsSequences(index) };
}

/** @type {Mode["read"]} */
function readPrimers(text) {
  const lines = linesOf(text).map((line) => line.trim());
  const primers = lines.length === 1 ? lines[0].split(/[\s,;]+/) : lines;
  if (primers.length === 1) throw new Error("Give two primers, the forward and then the reverse, on one line or two.");
  // A line with a name beside its bases is a row of a list.
  const isBare = (/** @type {string} */ primer) => !/[\t,>]|^\S*[_\d]\w*\s/.test(primer);
  return primers.length === 2 && primers.every(isBare) ? { forward: primers[0], reverse: primers[1] } : { list: text };
}

/** @type {Mode["read"]} */
const readWhole = (text, index) =>
  holdsSequences(index) && /^\s*[>@]/.test(text) ? { list: text } : { pattern: text };

/**
 * Words, and phrases in quotes.
 * @param {string} text
 */
export const termsOf = (text) => [...text.matchAll(/["“”]([^"“”]+)["“”]|\S+/g)].map((term) => term[1] || term[0]);

/** @param {Search} search */
const hasSources = (search) => search.index.sources > 1 && "matrix" in search.index.queries.count;

/** @type {View[]} */
const hitViews = [
  { name: "hits", label: "Hits", draw: hitsView },
  { name: "counts", label: "By pattern", draw: tableView("count"), suits: (search) => search.isList },
  { name: "map", label: "Along the records", draw: pictureView, suits: (search) => search.offers("plot") },
  { name: "sources", label: "By source", draw: matrixView("count", {}), suits: hasSources },
  {
    name: "next",
    label: "What comes next",
    draw: neighboursView,
    // That query has none of these options, so its bars would be of other hits.
    suits: (search) =>
      "next" in search.index.queries &&
      !search.isList &&
      !["mismatches", "edits", "pam", "circular", "source"].some((name) => name in search.parameters),
  },
];

/** @type {Omit<Mode, "label" | "hint">} */
const locate = {
  query: "locate",
  nouns: ["hit", "hits"],
  read: readPatterns,
  options: [
    "mismatches",
    "edits",
    "strand",
    "pam",
    "pam_side",
    "ignore_case",
    "il",
    "best",
    "circular",
    "source",
    "order",
    "column",
    "skip_bad",
  ],
  views: hitViews,
};

/** @type {Omit<Mode, "label" | "hint">} */
const mem = {
  query: "mem",
  nouns: ["shared stretch", "shared stretches"],
  read: readWhole,
  options: ["min_length", "strand", "source"],
  views: [
    { name: "rows", label: "Stretches", draw: tableView("mem") },
    { name: "shares", label: "Share", draw: tableView("mem", { share: true }) },
    { name: "sources", label: "By source", draw: matrixView("mem", { share: true }), suits: hasSources },
  ],
};

/** @type {Mode} */
const pcr = {
  query: "pcr",
  label: "Primer pair",
  hint: "Paste the forward and the reverse primer, or a table of pairs",
  nouns: ["product", "products"],
  read: readPrimers,
  options: ["mismatches", "clamp", "anneal", "min_size", "max_size", "circular", "source", "skip_bad"],
  views: [
    { name: "rows", label: "Products", draw: productsView },
    { name: "sources", label: "By source", draw: tableView("pcr", { summary: true }, true), suits: hasSources },
  ],
};

/** @type {Mode} */
const grep = {
  query: "grep",
  label: "Lines",
  hint: "Type text or a regular expression",
  nouns: ["line", "lines"],
  read: (text) => ({ pattern: linesOf(text) }),
  options: ["extended_regexp", "ignore_case", "word_regexp", "glob"],
  views: [
    { name: "rows", label: "Lines", draw: linesView },
    { name: "files", label: "By file", draw: tableView("grep", { count: true }) },
  ],
};

/** @type {Mode} */
const find = {
  query: "find",
  label: "Records",
  hint: "Type words, or phrases in quotes, that a record must all hold",
  nouns: ["record", "records"],
  read: (text) => ({ pattern: termsOf(text) }),
  options: ["any", "not"],
  views: [{ name: "rows", label: "Records", draw: tableView("find") }],
};

/** @type {Mode} */
const overlap = {
  query: "overlap",
  label: "Overlap",
  hint: "Paste a text, to see how much of it the index holds",
  nouns: ["text", "texts"],
  read: readWhole,
  options: [],
  views: [{ name: "rows", label: "Overlap", draw: tableView("overlap") }],
};

const sequence = { ...locate, label: "Sequence", hint: "Paste a sequence, a list, a table or FASTA" };
const stretches = { ...mem, label: "Shared stretches", hint: "Paste a long sequence, or FASTA" };
const phrase = { ...locate, label: "Phrase", hint: "Type a phrase, or paste one a line" };
const passages = { ...mem, label: "Copied passages", hint: "Paste a text, to see which parts of it the index holds" };

/** @type {Record<Index["kind"], Mode[]>} */
const modesByKind = {
  dna: [sequence, pcr, stretches],
  protein: [sequence, stretches],
  text: [phrase, grep, passages],
  words: [phrase, find, overlap],
};

/** @param {Index} index */
export const modesOf = (index) => modesByKind[index.kind].filter((mode) => mode.query in index.queries);

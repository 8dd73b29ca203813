// Each view asks for what it shows, and draws it.

import { linkTo } from "./address.js";
import { ask } from "./api.js";
import { markedMatch } from "./differences.js";
import { element, grouped, visible } from "./dom.js";
import { showPassage } from "./passage.js";
import { paged, plainColumn, table } from "./table.js";

/**
 * @typedef {import("./search.js").Search} Search
 * @typedef {import("./api.js").Row} Row
 * @typedef {import("./api.js").Values} Values
 * @typedef {import("./table.js").Column} Column
 */

/** @type {Column} People count positions from 1. */
const position = { title: "position", kind: "number", cell: (row) => grouped(row.start + 1) };
/** @type {Column} */
const strand = { title: "strand", cell: (row) => (row.strand === "-" ? "−" : row.strand) };

/** @param {Row} row */
const placeOf = (row) =>
  `${visible(row.record)}:${grouped(row.start + 1)}–${grouped(row.end)}${row.strand === "-" ? ", reverse strand" : ""}`;

/** @param {string | undefined} svg */
function figure(svg, description = "") {
  if (!svg) return element("div");
  // As an image, it can run nothing and load nothing.
  const image = element("img", {
    alt: description,
    src: URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" })),
  });
  image.addEventListener("load", () => URL.revokeObjectURL(image.src));
  return element("figure", {}, image);
}

/** @param {Search} search */
export async function hitsView(search) {
  const { kind } = search.index;
  const around = { show: search.shown, chars: true };
  const answer = await search.askPage("locate", { ...around, context: kind === "words" ? 12 : 70 });
  const { labels = [], patterns = [] } = answer;
  const typed = (/** @type {Row} */ hit) => (search.isList ? patterns[labels.indexOf(hit.label)] : hit.label);
  const isInexact = "mismatches" in search.parameters || "edits" in search.parameters;
  /** @type {Column[]} */
  const columns = [
    plainColumn("record"),
    position,
    ...(kind === "dna" ? [strand] : []),
    ...(search.isList ? [plainColumn("label", "pattern")] : []),
    { title: "", kind: "left", cell: (hit) => element("div", {}, element("span", {}, visible(hit.left))) },
    { title: "match", kind: "match", cell: (hit) => markedMatch(search, typed(hit), hit) },
    { title: "", kind: "right", cell: (hit) => element("div", {}, visible(hit.right)) },
    ...(isInexact ? [plainColumn("mismatches", search.parameters.edits ? "edits" : "mismatches", "number")] : []),
    ...search.shown.map((name) => plainColumn(name)),
  ];
  const open = (/** @type {Row} */ row, /** @type {number} */ place) =>
    showPassage(placeOf(row), kind === "words" ? 100 : 600, async (context) => {
      const [hit] = (await search.ask("locate", { ...around, context, offset: search.offset + place, limit: 1 })).rows;
      if (!hit || hit.record !== row.record || hit.start !== row.start)
        throw new Error("The index has changed. Search again.");
      return [hit.left, markedMatch(search, typed(hit), hit, String), hit.right];
    });
  return paged(search, answer, table(columns, answer.rows, open, "concordance"));
}

/**
 * A line with its matches marked. Their places count bytes.
 * @param {Row} row
 * @param {number} reach A long line is cut down to so many bytes before its first match, and a few times that in all.
 */
function markedLine(row, reach = Infinity, shown = visible) {
  const bytes = row.text_base64
    ? Uint8Array.from(atob(row.text_base64), (byte) => byte.charCodeAt(0))
    : new TextEncoder().encode(row.text);
  const isInner = (/** @type {number} */ place) => (bytes[place] & 0xc0) === 0x80;
  const part = (/** @type {number} */ start, /** @type {number} */ end) =>
    shown(new TextDecoder().decode(bytes.subarray(start, end)));
  let done = row.matches.length > 0 ? Math.max(0, row.matches[0][0] - reach) : 0;
  while (done > 0 && isInner(done)) --done;
  const last = Math.min(bytes.length, done + 10 * reach);
  const line = element("span", {}, done > 0 && "…");
  for (const [start, end] of row.matches) {
    if (start >= last) break;
    line.append(part(done, start), element("mark", {}, part(start, end)));
    done = end;
  }
  line.append(part(done, last));
  return line;
}

/** @param {Search} search */
export async function linesView(search) {
  const answer = await search.askPage("grep", { show: search.shown });
  /** @type {Column[]} */
  const columns = [
    plainColumn("path", "file"),
    plainColumn("line", "line", "number"),
    { title: "", kind: "line", cell: (row) => markedLine(row, 60) },
    ...search.shown.map((name) => plainColumn(name)),
  ];
  const open = (/** @type {Row} */ row) =>
    showPassage(`${visible(row.path)}, line ${grouped(row.line)}`, 10, async (reach) => {
      const last = row.line + reach;
      const everyLine = { pattern: "^", extended_regexp: true, paths: row.path, max_count: last };
      const { rows } = await ask(search.index, "grep", {
        ...everyLine,
        offset: Math.max(0, row.line - 1 - reach),
        limit: 2 * reach + 1,
      });
      const isHit = (/** @type {Row} */ other) => other.line === row.line;
      return (rows.some(isHit) ? rows : [row]).flatMap((other) => [
        element("span", { class: "quiet" }, `${String(other.line).padStart(String(last).length)}  `),
        isHit(other) ? markedLine(row, Infinity, String) : other.text,
        "\n",
      ]);
    });
  return paged(search, answer, table(columns, answer.rows, open));
}

/** @param {Search} search */
export async function productsView(search) {
  const answer = await search.askPage("pcr", { plot: true });
  /** @type {Column[]} */
  const columns = [
    plainColumn("record"),
    position,
    plainColumn("size", "size", "number"),
    strand,
    { title: "primers", cell: (row) => `${row.left} → ← ${row.right}` },
    plainColumn("mismatches", "mismatches", "number"),
    ...(search.isList ? [plainColumn("label", "pair")] : []),
  ];
  const open = (/** @type {Row} */ row, /** @type {number} */ place) =>
    showPassage(placeOf(row), 0, async () =>
      (await search.ask("pcr", { fasta: true, offset: search.offset + place, limit: 1 })).rows.map(
        (product) => product.sequence,
      ),
    );
  return paged(
    search,
    answer,
    element(
      "div",
      { class: "beside" },
      table(columns, answer.rows, open),
      figure(answer.picture, "The products, as a gel"),
    ),
  );
}

/**
 * Any query's rows, as they come.
 * @param {string} query
 * @param {Values} more
 */
export function tableView(query, more = {}, plot = false) {
  return async (/** @type {Search} */ search) => {
    const answer = await search.askPage(query, { ...more, plot, ...(query === "find" ? { show: search.shown } : {}) });
    const keys = Object.keys(answer.rows[0] || {}).filter((key) => !key.endsWith("_base64"));
    const kindOf = (/** @type {string} */ key) =>
      typeof answer.rows[0][key] === "number" ? "number" : key === "forward" || key === "reverse" ? "code" : "";
    const columns = keys.map((key) =>
      key === "start" ? { ...position, title: key } : plainColumn(key, key, kindOf(key)),
    );
    return paged(
      search,
      answer,
      element(
        "div",
        {},
        table(columns, answer.rows, undefined, "plain"),
        figure(answer.picture, "The same, as a picture"),
      ),
    );
  };
}

/** @param {Search} search */
export async function pictureView(search) {
  const { picture } = await search.ask("locate", { plot: true, order: "position", limit: 0 });
  return figure(picture, "The density of hits along the records");
}

/**
 * @param {string} query
 * @param {Values} more
 */
export function matrixView(query, more) {
  return async (/** @type {Search} */ search) => {
    const [{ picture }, rows] = await Promise.all([
      search.ask(query, { ...more, matrix: true, plot: true, limit: 0 }),
      tableView(query, { ...more, by_source: true })(search),
    ]);
    return element("div", {}, figure(picture, "A heat map of patterns by sources"), rows);
  };
}

/** @param {Search} search */
export async function neighboursView(search) {
  const { kind } = search.index;
  const pattern = String(search.patterns.pattern);
  const chart = async (/** @type {boolean} */ before, /** @type {number} */ length) => {
    const { rows } = await search.ask("next", { strand: search.parameters.strand || "both", before, length, top: 12 });
    const bars = rows.flatMap(({ continuation, count }) => {
      const bar = element("div", { class: "bar" });
      bar.style.width = `${(100 * count) / rows[0].count}%`;
      const q = before ? continuation + pattern : pattern + continuation;
      // The box would read a line's end as the start of another pattern.
      const leads = continuation !== "" && (kind === "text" ? !/[\r\n\ufffd]/.test(q) : /^[a-z]+$/i.test(q));
      const label = visible(continuation).replace(/ /g, "␣") || (before ? "(start)" : "(end)");
      return [
        leads
          ? element("a", { href: linkTo({ ...search.state, q, view: "", page: "" }) }, label)
          : element("code", {}, label),
        element("div", {}, bar),
        element("span", { class: "number quiet" }, grouped(count)),
      ];
    });
    return element(
      "div",
      { class: "bars" },
      element("h3", {}, `The ${length} ${kind === "text" ? "characters" : "letters"} ${before ? "before" : "after"}`),
      ...bars,
    );
  };
  const length = kind === "text" ? 6 : 2;
  return element("div", { class: "charts" }, ...(await Promise.all([chart(false, length), chart(true, length)])));
}

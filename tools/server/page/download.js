import { button, element, grouped } from "./dom.js";

/**
 * @typedef {import("./api.js").Row} Row
 * @typedef {import("./search.js").Search} Search
 * @typedef {{parameters: import("./api.js").Values, line: (row: Row) => string, header?: (row: Row) => string}} Format
 */

const mostRows = 1000000;
const rowsAtOnce = 50000;

/**
 * As the command escapes a column.
 * @param {unknown} value
 */
const escaped = (value) =>
  String(value).replace(
    /[\\\p{Cc}]/gu,
    (sign) =>
      ({ "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" })[sign] ||
      `\\x${sign.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );

/** @param {unknown} value */
function csvCell(value) {
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  const text = typeof value === "string" ? value : JSON.stringify(value);
  // A spreadsheet would run such text as a formula. A strand's lone sign is none.
  const isFormula = /^(?:\s*[=+\-@＝＋－＠]|[\t\r])/.test(text) && text !== "+" && text !== "-";
  return `"${isFormula ? "'" : ""}${text.replace(/"/g, '""')}"`;
}

/** @param {Row} row */
const keysOf = (row) => Object.keys(row).filter((key) => !key.endsWith("_base64"));

/**
 * @param {Search} search
 * @returns {Record<string, Format>}
 */
function formatsOf({ mode: { query }, index: { kind }, shown }) {
  /** @type {Format} */
  const CSV = {
    parameters: { show: shown, ...(query === "locate" ? { context: kind === "words" ? 6 : 30, chars: true } : {}) },
    // The mark tells a spreadsheet that it is UTF-8.
    header: (row) => `\ufeff${keysOf(row).map(csvCell).join(",")}\r\n`,
    line: (row) =>
      `${keysOf(row)
        .map((key) => csvCell(row[key]))
        .join(",")}\r\n`,
  };
  if (query !== "locate" && query !== "pcr") return { CSV };
  /** @type {Format} */
  const BED = {
    parameters: {},
    line: (row) =>
      `${[row.record, row.start, row.end, row.label, row.mismatches, row.strand].map(escaped).join("\t")}\n`,
  };
  /** @type {Format} */
  const FASTA = {
    parameters: { context: 0, fasta: true },
    line: (row) => {
      const region = `${row.record}:${row.start + 1}-${row.end}${row.strand === "-" ? "/rc" : ""}`;
      return `>${escaped(region)} ${escaped(row.label)}\n${row.sequence || row.match}\n`;
    },
  };
  return kind === "dna" || kind === "protein" ? { BED, FASTA, CSV } : { BED, CSV };
}

/**
 * @param {Search} search
 * @param {string} name
 * @param {Format} format
 */
async function download(search, name, { parameters, line, header }) {
  const tooMany = new Error(
    `A download has ${grouped(mostRows)} rows at most. Narrow the search, or use the psidx command.`,
  );
  if (((await search.total) || 0) > mostRows) throw tooMany;
  const parts = [];
  for (let offset = 0, more = true; more; offset += rowsAtOnce) {
    if (offset >= mostRows) throw tooMany;
    const answer = await search.ask(search.mode.query, { ...parameters, offset, limit: rowsAtOnce });
    if (offset === 0 && header && answer.rows.length > 0) parts.push(header(answer.rows[0]));
    parts.push(answer.rows.map(line).join(""));
    more = answer.more;
  }
  const href = URL.createObjectURL(new Blob(parts, { type: "application/octet-stream" }));
  element("a", { href, download: `${search.mode.nouns[1].replace(" ", "-")}.${name.toLowerCase()}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/**
 * @param {Search} search
 * @param {(error: Error) => void} onError
 */
export function downloadButtons(search, onError) {
  const buttons = Object.entries(formatsOf(search)).map(([name, format]) => {
    const made = button(name, () => {
      made.disabled = true;
      download(search, name, format)
        .catch(onError)
        .finally(() => made.removeAttribute("disabled"));
    });
    return made;
  });
  return [element("span", { class: "quiet" }, "Download"), ...buttons];
}

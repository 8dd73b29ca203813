// Marks where a hit differs from its pattern. The server tells only how many differences there are, so they are
// found again here, and marked only if their number agrees.

import { element, visible } from "./dom.js";

/** @type {Record<string, Record<string, string>>} */
const codes = {
  dna: {
    U: "T",
    R: "AG",
    Y: "CT",
    S: "CG",
    W: "AT",
    K: "GT",
    M: "AC",
    B: "CGT",
    D: "AGT",
    H: "ACT",
    V: "ACG",
    N: "ACGT",
  },
  protein: { B: "DN", Z: "EQ", J: "IL", X: "ABCDEFGHIJKLMNOPQRSTUVWXYZ" },
};

/** @typedef {{text: string, differs: boolean}} Piece With no text, the hit lacks a symbol of the pattern there. */

/**
 * @param {string[]} sought
 * @param {string[]} found
 * @param {(a: string, b: string) => boolean} agree
 * @returns {Piece[]} By an alignment with the fewest edits.
 */
function aligned(sought, found, agree) {
  const costs = [Array.from({ length: found.length + 1 }, (_, j) => j)];
  sought.forEach((symbol, i) => {
    const row = [i + 1];
    found.forEach((other, j) =>
      row.push(Math.min(costs[i][j] + Number(!agree(symbol, other)), costs[i][j + 1] + 1, row[j] + 1)),
    );
    costs.push(row);
  });
  const pieces = [];
  for (let i = sought.length, j = found.length; i + j > 0; ) {
    const differs = i === 0 || j === 0 || !agree(sought[i - 1], found[j - 1]);
    if (i > 0 && j > 0 && costs[i][j] === costs[i - 1][j - 1] + Number(differs)) {
      pieces.push({ text: found[--j], differs });
      --i;
    } else if (j > 0 && costs[i][j] === costs[i][j - 1] + 1) {
      pieces.push({ text: found[--j], differs: true });
    } else {
      pieces.push({ text: "", differs: true });
      --i;
    }
  }
  return pieces.reverse();
}

/**
 * @param {import("./search.js").Search} search
 * @param {string} typed
 * @param {string} match
 * @returns {Piece[]}
 */
function compared({ index, parameters }, typed, match) {
  const meanings = codes[index.kind];
  const pam = String(parameters.pam || "");
  const letters = typed.replace(/\/[^/]*\/|\[[^\]]{5,}\]|[^a-z]/gi, "");
  const sought = [...(!meanings ? typed : parameters.pam_side === "5" ? pam + letters : letters + pam)];
  const found = [...match];
  const folded = (/** @type {string} */ symbol) => (meanings || parameters.ignore_case ? symbol.toUpperCase() : symbol);
  const meant = (/** @type {string} */ symbol) =>
    parameters.il && "IL".includes(folded(symbol)) ? "IL" : (meanings && meanings[folded(symbol)]) || folded(symbol);
  const agree = (/** @type {string} */ a, /** @type {string} */ b) =>
    [...meant(b)].every((one) => meant(a).includes(one));
  if (parameters.edits) return sought.length * found.length > 1e5 ? [] : aligned(sought, found, agree);
  return sought.length === found.length ? found.map((text, i) => ({ text, differs: !agree(sought[i], text) })) : [];
}

/**
 * @param {import("./search.js").Search} search
 * @param {string | undefined} typed
 * @param {import("./api.js").Row} hit
 */
export function markedMatch(search, typed, hit, shown = visible) {
  const pieces = hit.mismatches > 0 && typed ? compared(search, typed, hit.match) : [];
  const mark = element("mark");
  if (pieces.length === 0 || pieces.filter((piece) => piece.differs).length !== hit.mismatches) {
    mark.append(shown(hit.match));
    return mark;
  }
  for (const { text, differs } of pieces)
    mark.append(differs ? element("b", { class: text === "" && "gap" }, shown(text)) : shown(text));
  mark.normalize();
  return mark;
}

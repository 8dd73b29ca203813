import { go } from "./address.js";
import { button, element, grouped, visible } from "./dom.js";
import { pageSize } from "./search.js";

/**
 * @typedef {import("./api.js").Row} Row
 * @typedef {{title: string, kind?: string, cell: (row: Row) => Node | string}} Column `kind` is its class.
 */

/**
 * @param {string} key
 * @returns {Column}
 */
export function plainColumn(key, title = key, kind = "") {
  return { title, kind, cell: (row) => (typeof row[key] === "number" ? grouped(row[key]) : visible(String(row[key]))) };
}

/**
 * @param {Column[]} columns
 * @param {Row[]} rows
 * @param {(row: Row, place: number) => void} [open] With this, each row's first cell is a button.
 */
export function table(columns, rows, open, kind = "") {
  const lines = rows.map((row, place) => {
    const line = element("tr", { class: open ? "opens" : false });
    for (const column of columns) {
      const content = column.cell(row);
      const cell = open && !line.firstChild ? element("button", { type: "button" }, content) : content;
      line.append(
        element(
          "td",
          { class: column.kind || false, title: typeof content === "string" && content.length > 20 && content },
          cell,
        ),
      );
    }
    // Dragging over a row selects its text.
    if (open) line.addEventListener("click", () => String(getSelection()) === "" && open(row, place));
    return line;
  });
  const titles = columns.map((column) => element("th", { scope: "col", class: column.kind || false }, column.title));
  return element(
    "div",
    { class: "scroll" },
    element(
      "table",
      { class: kind },
      element("thead", {}, element("tr", {}, ...titles)),
      element("tbody", {}, ...lines),
    ),
  );
}

/**
 * The rows of a page, and the way to the others.
 * @param {import("./search.js").Search} search
 * @param {import("./api.js").Answer} answer
 * @param {Node} content
 */
export function paged(search, { rows, more }, content) {
  if (rows.length === 0 && search.page === 1) return element("p", { class: "empty" }, "Nothing was found.");
  if (!more && search.page === 1) return content;
  const turnTo = (/** @type {number} */ page) => go({ ...search.state, page: page > 1 ? String(page) : "" });
  const number = element("input", {
    id: "page",
    type: "number",
    min: "1",
    value: String(search.page),
    "aria-label": "Page",
  });
  number.addEventListener("change", () => turnTo(Math.floor(number.valueAsNumber)));
  const previous = button("Previous", () => turnTo(search.page - 1), search.page > 1);
  const next = button("Next", () => turnTo(search.page + 1), more);
  previous.id = "previous";
  next.id = "next";
  const place = element(
    "span",
    { class: "quiet" },
    rows.length === 0 ? "Past the last row" : `${grouped(search.offset + 1)}–${grouped(search.offset + rows.length)}`,
  );
  if (!search.state.view) {
    search.total.then(
      (total) => total && place.append(` of ${grouped(total)}, on ${grouped(Math.ceil(total / pageSize))} pages`),
      () => {},
    );
  }
  return element("div", {}, content, element("div", { class: "pager" }, place, previous, number, next));
}

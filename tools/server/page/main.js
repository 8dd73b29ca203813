// Draws the page from its address, whenever that changes.

import { currentState, go, linkTo } from "./address.js";
import { listIndexes, openIndex } from "./api.js";
import { byId, counted, element, visible } from "./dom.js";
import { downloadButtons } from "./download.js";
import { examplesOf } from "./examples.js";
import { fillForm, showError } from "./form.js";
import { modesOf } from "./modes.js";
import { inPageWords } from "./options.js";
import { Search } from "./search.js";

/** @typedef {import("./api.js").Index} Index */

const chooser = /** @type {HTMLSelectElement} */ (byId("index"));
const results = byId("results");
const listed = listIndexes();
/** @type {Index | undefined} */
let index;
let running = new AbortController();
/** The last total, which paging and other views need not ask for again. */
let lastCount = { search: "", total: /** @type {number | undefined} */ (undefined) };

/** @param {Index} shown */
function factsOf({ kind, info, sources }) {
  const content = { dna: "DNA", protein: "Protein", text: "Text", words: "Words" }[kind];
  const unit = { dna: "base", protein: "residue", text: "byte", words: "word" }[kind];
  const facts = [content, counted(kind === "words" ? info.words : info.symbols, unit), counted(info.records, "record")];
  return [...facts, ...(sources > 1 && sources !== info.records ? [counted(sources, "source")] : [])].join(" · ");
}

/** @param {string | undefined} name */
async function indexNamed(name) {
  const all = await listed;
  const info = name ? all.find((row) => row.name === name) : all[0];
  chooser.replaceChildren(
    ...all.map((row) => element("option", { value: row.name, selected: row === info }, row.name)),
  );
  chooser.hidden = all.length === 1;
  byId("name").hidden = all.length > 1;
  if (!info) throw new Error(`This server has no index named ${name}.`);
  return index && index.name === info.name ? index : openIndex(info);
}

/** @param {string} note */
function showNote(note) {
  const text = inPageWords(note, index);
  if (![...byId("notes").children].some((item) => item.textContent === text))
    byId("notes").append(element("li", {}, text));
}

/**
 * @param {Search} search
 * @param {(error: Error) => void} onError
 */
async function showTotal(search, onError) {
  const identity = linkTo({ ...search.state, view: "", page: "" });
  const isKnown = lastCount.search === identity && Boolean(search.state.view || search.state.page);
  if (!isKnown) {
    byId("total").replaceChildren(element("span", { class: "quiet" }, "Searching…"));
    for (const id of ["downloads", "notes"]) byId(id).replaceChildren();
  }
  search.total = isKnown ? Promise.resolve(lastCount.total) : search.count();
  const total = await search.total;
  lastCount = { search: identity, total };
  const [noun, plural] = search.mode.nouns;
  byId("total").replaceChildren(
    total === undefined ? `Over 100,000 ${plural}` : total === 0 ? `No ${plural}` : counted(total, noun, plural),
  );
  byId("downloads").replaceChildren(...(total === 0 ? [] : downloadButtons(search, onError)));
}

/** @param {Search} search */
async function showView(search) {
  const views = search.mode.views.filter(({ suits }) => !suits || suits(search));
  const view = views.find(({ name }) => name === search.state.view) || views[0];
  byId("views").replaceChildren(
    ...views
      .filter(() => views.length > 1)
      .map((other) =>
        element(
          "a",
          {
            id: `view-${other.name}`,
            href: linkTo({ ...search.state, view: other === views[0] ? "" : other.name, page: "" }),
            "aria-current": other === view && "page",
          },
          other.label,
        ),
      ),
  );
  const drawn = await view.draw(search);
  if (!search.signal.aborted) byId("view").replaceChildren(drawn);
}

async function render() {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  const state = currentState();
  const focused = document.activeElement ? document.activeElement.id : "";
  // Controls are made anew, and the keyboard's place must outlive them.
  const keepFocus = () =>
    document.activeElement === document.body && byId(focused) && byId(focused).focus({ preventScroll: true });
  const onError = (/** @type {Error} */ error) => signal.aborted || showError(inPageWords(error.message, index));
  document.body.setAttribute("aria-busy", "true");
  showError("");
  try {
    const opened = await indexNamed(state.index);
    if (signal.aborted) return;
    index = opened;
    const mode = modesOf(index).find(({ query }) => query === state.mode) || modesOf(index)[0];
    const isBlank = !state.q || state.q.trim() === "";
    document.title = `${isBlank ? "" : `${visible(state.q.slice(0, 40))} · `}${index.name} · psidx`;
    byId("name").textContent = index.name;
    byId("facts").textContent = factsOf(index);
    fillForm(index, mode, state);
    keepFocus();
    byId("examples").hidden = !isBlank;
    results.hidden = true;
    if (isBlank) {
      byId("examples").replaceChildren(...examplesOf(index));
    } else {
      const search = new Search(index, mode, state, signal, showNote);
      results.hidden = false;
      const [total, view] = await Promise.allSettled([showTotal(search, onError), showView(search)]);
      if (signal.aborted) return;
      // One may fail alone, as at the time limit. What the other found is still right.
      if (total.status === "rejected") byId("total").replaceChildren();
      if (view.status === "rejected") byId("view").replaceChildren();
      results.hidden = total.status === "rejected" && view.status === "rejected";
      for (const outcome of [view, total]) if (outcome.status === "rejected") throw outcome.reason;
      keepFocus();
      if (results.getBoundingClientRect().top < 0) results.scrollIntoView();
    }
  } catch (error) {
    onError(/** @type {Error} */ (error));
  }
  if (!signal.aborted) document.body.setAttribute("aria-busy", "false");
}

chooser.addEventListener("change", () => go({ index: chooser.value }));
addEventListener("hashchange", render);
render();

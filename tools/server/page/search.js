import { ask } from "./api.js";
import { holdsSequences, linesOf, termsOf } from "./modes.js";
import { controls } from "./options.js";

/**
 * @typedef {import("./api.js").Values} Values
 * @typedef {import("./api.js").Index} Index
 * @typedef {import("./modes.js").Mode} Mode
 * @typedef {import("./address.js").State} State
 */

export const pageSize = 50;

/**
 * The options that suit the index, and what is in the box.
 * @param {Index} index
 * @param {Mode} mode
 * @param {State} state
 */
export function optionsOf(index, mode, state) {
  const isList = holdsSequences(index) && linesOf(state.q || "").length > (mode.query === "pcr" ? 2 : 1);
  /** @type {Record<string, boolean>} */
  const conditions = { source: index.sources > 1, pam_side: Boolean(state.pam), skip_bad: isList };
  return mode.options.filter((name) =>
    name === "column" ? isList : name in index.queries[mode.query] && conditions[name] !== false,
  );
}

/** One search, as the address has it. */
export class Search {
  /**
   * @param {Index} index
   * @param {Mode} mode
   * @param {State} state
   * @param {AbortSignal} signal
   * @param {(note: string) => void} onNote
   */
  constructor(index, mode, state, signal, onNote) {
    this.index = index;
    this.mode = mode;
    this.state = state;
    this.signal = signal;
    this.onNote = onNote;
    this.page = Math.max(1, Math.floor(Number(state.page)) || 1);
    this.offset = (this.page - 1) * pageSize;
    /** @type {Promise<number | undefined>} The number of rows, if it can be had. */
    this.total = Promise.resolve(undefined);

    this.patterns = mode.read(state.q, index);
    this.isList = "list" in this.patterns;
    /** @type {Values} */
    this.parameters = this.offers("order") ? { order: "context" } : {};
    for (const name of optionsOf(index, mode, state)) {
      const value = (state[name] || "").trim();
      if (value === "" || value === controls[name].unset) continue;
      if (name === "column") {
        this.patterns.column = value;
      } else {
        this.parameters[name] = ["any", "not", "source", "glob"].includes(name) ? termsOf(value) : value;
      }
    }
    /** What is shown beside each record. */
    this.shown = [...(index.sources > 1 && holdsSequences(index) ? ["source"] : []), ...index.kept_fields];
  }

  /** @param {string} name */
  offers(name) {
    return name in this.index.queries[this.mode.query];
  }

  /**
   * Asks any query of the same patterns, with those of the options that it has.
   * @param {string} query
   * @param {Values} more
   */
  async ask(query, more) {
    const offered = Object.entries({ ...this.parameters, ...more }).filter(
      ([name]) => name in this.index.queries[query] || name === "limit" || name === "offset",
    );
    const answer = await ask(this.index, query, { ...this.patterns, ...Object.fromEntries(offered) }, this.signal);
    answer.notes.forEach(this.onNote);
    return answer;
  }

  /**
   * @param {string} query
   * @param {Values} more
   */
  askPage(query, more = {}) {
    return this.ask(query, { offset: this.offset, limit: pageSize, ...more });
  }

  /** Starts counting the rows, for `total`. Hits and lines are counted without being listed. */
  count() {
    const { query } = this.mode;
    const limit = 100000;
    const isSummed = query === "locate" || query === "grep";
    const asked = query === "locate" ? this.ask("count", { limit }) : this.ask(query, { count: true, limit });
    this.total = asked.then(({ rows, more }) => {
      if (more) return undefined;
      return isSummed ? rows.reduce((sum, row) => sum + row.count, 0) : rows.length;
    });
    return this.total;
  }
}

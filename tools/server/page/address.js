// The whole state of a search lies in the address's fragment, which has room for a list and reaches no log.

/** @typedef {Record<string, string>} State index, mode, q, view, page, and the options by their names. */

/** @returns {State} */
export const currentState = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/** @param {State} state */
export const linkTo = (state) => `#${new URLSearchParams(Object.entries(state).filter(([, value]) => value !== ""))}`;

/** @param {State} state */
export function go(state) {
  if (linkTo(state) === linkTo(currentState())) {
    dispatchEvent(new HashChangeEvent("hashchange"));
  } else {
    location.hash = linkTo(state);
  }
}

import { go } from "./address.js";
import { byId, element } from "./dom.js";
import { modesOf } from "./modes.js";
import { controls } from "./options.js";
import { optionsOf } from "./search.js";

/** @typedef {import("./address.js").State} State */

const form = /** @type {HTMLFormElement} */ (byId("search"));
const box = /** @type {HTMLTextAreaElement} */ (byId("box"));
/** The name of the index that the form is for. */
let formIndex = "";

/** @param {string} message Empty for none. */
export function showError(message) {
  byId("error").textContent = message;
  byId("error").hidden = message === "";
  box.setAttribute("aria-invalid", String(message !== ""));
}

/**
 * @param {string} name
 * @param {string} value
 */
function field(name, value) {
  const { label, choices, hint } = controls[name];
  const named = { name, id: `option-${name}` };
  if (choices) {
    const options = Object.entries(choices).map(([key, text]) =>
      element("option", { value: key, selected: key === value }, text),
    );
    return element("label", {}, label, element("select", named, ...options));
  }
  if (hint !== undefined) return element("label", {}, label, element("input", { ...named, value, placeholder: hint }));
  return element(
    "label",
    {},
    element("input", { ...named, type: "checkbox", value: "true", checked: value === "true" }),
    label,
  );
}

/**
 * @param {import("./api.js").Index} index
 * @param {import("./modes.js").Mode} mode
 * @param {State} state
 */
export function fillForm(index, mode, state) {
  formIndex = index.name;
  byId("modes").replaceChildren(
    ...modesOf(index).map(({ query, label }) =>
      element(
        "label",
        {},
        element("input", {
          type: "radio",
          name: "mode",
          id: `mode-${query}`,
          value: query,
          checked: query === mode.query,
        }),
        element("span", {}, label),
      ),
    ),
  );
  byId("options").replaceChildren(...optionsOf(index, mode, state).map((name) => field(name, state[name] || "")));
  box.placeholder = mode.hint;
  box.value = state.q || "";
  fitBox();
}

function fitBox() {
  box.rows = Math.min(8, box.value.split("\n").length + Math.floor(box.value.length / 150));
}

function submit() {
  /** @type {State} */
  const state = { index: formIndex };
  new FormData(form).forEach((value, name) => {
    if (name === "mode" || value !== controls[name].unset) state[name] = String(value);
  });
  go({ ...state, q: box.value });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  submit();
});
// A field of text is left by a click elsewhere, which a new search would take away.
form.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLSelectElement || (target instanceof HTMLInputElement && target.type !== "text")) submit();
});
box.addEventListener("input", fitBox);
box.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  submit();
});
addEventListener("keydown", (event) => {
  const isTyping = event.target instanceof Element && event.target.matches("input, textarea, select");
  if (event.key !== "/" || isTyping || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  box.focus();
  box.select();
});

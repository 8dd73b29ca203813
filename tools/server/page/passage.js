// The dialog that shows the text around a hit.

import { byId } from "./dom.js";
import { inPageWords } from "./options.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("passage"));
const more = /** @type {HTMLButtonElement} */ (byId("more"));
const text = byId("passage-text");
/** The server's limit on context. */
const farthest = 10000;
let latest = 0;

/**
 * @param {string} title
 * @param {number} reach How much to read on each side at first, or 0 if there is no more to be had.
 * @param {(reach: number) => Promise<(Node | string)[]>} read
 */
export async function showPassage(title, reach, read, shownBefore = "") {
  const turn = ++latest;
  byId("passage-title").textContent = title;
  more.onclick = () => showPassage(title, Math.min(4 * reach, farthest), read, text.textContent || "");
  more.hidden = reach === 0;
  if (!dialog.open) {
    text.replaceChildren();
    more.disabled = false;
    dialog.showModal();
  }
  const parts = await read(reach).catch((error) => [inPageWords(error.message)]);
  if (turn !== latest) return;
  text.replaceChildren();
  for (const part of parts) text.append(part);
  more.disabled = reach === farthest || text.textContent === shownBefore;
  const match = text.querySelector("mark");
  if (match) match.scrollIntoView({ block: "center" });
}

dialog.addEventListener("click", (event) => {
  const { left, right, top, bottom } = dialog.getBoundingClientRect();
  const isOutside = event.x < left || event.x > right || event.y < top || event.y > bottom;
  if (event.target === dialog && isOutside) dialog.close();
});
addEventListener("hashchange", () => dialog.close());

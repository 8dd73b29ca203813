// The server's JSON interface. Addresses are relative, so that a proxy may put the page anywhere.

/**
 * @typedef {Record<string, any>} Row
 * @typedef {Record<string, string | number | boolean | string[]>} Values
 *
 * @typedef {object} Answer
 * @property {Row[]} rows
 * @property {boolean} more
 * @property {string[]} notes
 * @property {string} [picture]
 * @property {string[]} [labels] Those of a list, with its patterns.
 * @property {string[]} [patterns]
 *
 * @typedef {object} Index
 * @property {string} name
 * @property {"dna" | "protein" | "text" | "words"} kind
 * @property {Row} info
 * @property {Record<string, Record<string, string>>} queries The help of each parameter that suits it.
 * @property {number} sources
 * @property {string[]} kept_fields
 * @property {string[]} samples
 */

const token = new URLSearchParams(location.search).get("token");

/**
 * @param {string} path
 * @param {Values} [parameters]
 * @param {AbortSignal} [signal] Aborting a request stops its query on the server.
 */
async function request(path, parameters, signal) {
  const headers = new Headers({ "Content-Type": "application/json" });
  if (token) headers.set("Authorization", `Bearer ${token}`);
  const response = await fetch(`api/${path}`, {
    method: parameters ? "POST" : "GET",
    headers,
    body: JSON.stringify(parameters),
    signal,
  }).catch(() => {
    throw new Error("The server does not answer. Is it still running?");
  });
  const answer = await response
    .json()
    .catch(() => ({ error: `The answer is not psidx's (status ${response.status})` }));
  if (answer.error) throw new Error(answer.error);
  return answer;
}

/** @returns {Promise<Row[]>} */
export const listIndexes = async () => (await request("indexes")).rows;

/**
 * @param {Row} info
 * @returns {Promise<Index>}
 */
export async function openIndex(info) {
  const description = await request(`${encodeURIComponent(info.name)}/queries`);
  return { name: info.name, kind: info.kind === "words" ? "words" : info.content, info, ...description };
}

/**
 * @param {Index} index
 * @param {string} query
 * @param {Values} parameters
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answer>}
 */
export const ask = (index, query, parameters, signal) =>
  request(`${encodeURIComponent(index.name)}/${query}`, parameters, signal);

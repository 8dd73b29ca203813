// The page's words for the server's parameters.

/**
 * @typedef {object} Control
 * @property {string} label
 * @property {Record<string, string>} [choices] With neither these nor a hint, it is a check box.
 * @property {string} [hint]
 * @property {string} [unset] The choice that sends nothing.
 */

/** @param {number} most */
const upTo = (most) => ({
  choices: Object.fromEntries(Array.from({ length: most + 1 }, (_, number) => [number, String(number)])),
  unset: "0",
});

/** @type {Record<string, Control>} */
export const controls = {
  mismatches: { label: "Mismatches", ...upTo(6) },
  edits: { label: "Edits", ...upTo(6) },
  strand: { label: "Strand", choices: { both: "both", forward: "forward", reverse: "reverse" }, unset: "both" },
  pam: { label: "PAM", hint: "none" },
  pam_side: { label: "PAM side", choices: { 3: "3′", 5: "5′" }, unset: "3" },
  best: { label: "Best only" },
  circular: { label: "Circular" },
  il: { label: "I = L" },
  ignore_case: { label: "Ignore case" },
  word_regexp: { label: "Whole words" },
  extended_regexp: { label: "Read as", choices: { "": "automatic", true: "an expression", false: "plain text" } },
  glob: { label: "Files", hint: "all" },
  source: { label: "Sources", hint: "all" },
  order: { label: "Order by", choices: { context: "context", position: "position" }, unset: "context" },
  clamp: { label: "3′ clamp", hint: "0" },
  anneal: { label: "Bases that bind", hint: "all" },
  min_size: { label: "Shortest", hint: "0" },
  max_size: { label: "Longest", hint: "5000" },
  min_length: { label: "Shortest match", hint: "20" },
  any: { label: "One of", hint: "" },
  not: { label: "Without", hint: "" },
  column: { label: "Column", hint: "automatic" },
  skip_bad: { label: "Skip unreadable rows" },
};

/**
 * The server names parameters as `name` or `name=value`.
 * @param {string} message
 * @param {import("./api.js").Index} [index] Its name is dropped from the start.
 */
export function inPageWords(message, index) {
  const prefix = index ? `${index.name}: ` : "";
  const bare = message.startsWith(prefix) ? message.slice(prefix.length) : message;
  const text = bare.replace(/^list:(\d+):/, "line $1:").replace(/`([a-z_]+)(?:=([^`]*))?`/g, (_, name, value) => {
    const { label, choices } = Object.keys(controls).includes(name)
      ? controls[name]
      : { label: name.replace(/_/g, " "), choices: undefined };
    if (value === undefined || (value === "true" && !choices)) return `“${label}”`;
    return `“${label}: ${(choices && choices[value]) || (value === "false" ? "off" : value)}”`;
  });
  return text.replace(
    /^(the|an?|no|give|line|pattern|primer|too|this)\b/,
    (word) => word[0].toUpperCase() + word.slice(1),
  );
}

// Commands that give what the report does not hold.

import { code, html, note } from "report/dom.js";

/** A name may come from a user's file, and must stay one word in a shell. */
export const quoted = (word) =>
  /["$`!\\]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;

/** How to get what the workspace is `lacking`. */
export function fetchCommand(lacking, liquid, properties, options = "") {
  const name = liquid.cation && liquid.anion ? liquid.liquid : (liquid.smiles ?? liquid.name);
  const filters = properties.map((property) => ` --property ${property}`).join("") + options;
  return [
    html("p", {}, `This workspace lacks ${lacking}. To add them:`),
    html("pre", {}, `ionbase fetch ilthermo --liquid ${quoted(name)}${filters}\nionbase run`),
    note("Papers that ILThermo lacks may come with ", code("ionbase fetch thermoml"), "."),
  ];
}

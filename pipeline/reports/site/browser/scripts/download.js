// Files that the reader saves.

import { button, html } from "report/dom.js";

const FORMULA = /^(\s*[=+\-@]|[\t\r])/;

export function save(name, extension, type, content) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  const stem = name
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .slice(0, 100)
    .replace(/^-|-$/g, "");
  html("a", { href, download: `${stem || "ionbase"}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Text is always quoted, since some spreadsheets split at semicolons.
function cell(value) {
  if (typeof value !== "string") return value ?? "";
  return `"${FORMULA.test(value) ? "'" : ""}${value.replaceAll('"', '""')}"`;
}

/** `rows` gives objects whose keys are the columns. The byte order mark makes Excel read UTF-8. */
export function csvButton(text, name, rows) {
  return button(text, () => {
    const records = rows();
    const lines = [Object.keys(records[0] ?? {}), ...records.map(Object.values)];
    const content = lines.map((line) => `${line.map(cell).join(",")}\r\n`).join("");
    save(name, "csv", "text/csv", `\ufeff${content}`);
  });
}

export const pick = (row, ...keys) => Object.fromEntries(keys.map((key) => [key, row[key]]));

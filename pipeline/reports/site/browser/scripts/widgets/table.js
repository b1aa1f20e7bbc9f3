// A table that sorts by a column and shows its rows a part at a time.

import { actions, button, html, replace } from "report/dom.js";
import { count, naturally } from "report/format.js";
import { htmlLabel, plainLabel } from "report/notation.js";

const ROWS_PER_CLICK = 200;

/** A column of text. `key` gives what it is sorted by; without it the column does not sort. */
export const text = (label, cell, key) => ({ label, cell, key });

/** A column of text that is aligned like numbers, and does not sort. */
export const aligned = (label, cell) => ({ label, cell, kind: "number" });

/** A column of numbers, whose cells are `format(number, row)`. */
export function numeric(label, key, format = count) {
  return { label, key, cell: (row) => format(key(row), row), kind: "number" };
}

/** Null without rows. A column that is empty throughout is left out. */
export function table(allColumns, rows, first = 15) {
  if (!rows.length) return null;
  const columns = allColumns.filter((column) => rows.some((row) => column.cell(row) != null));
  const element = html("div");
  let limit = rows.length <= first + 3 ? rows.length : first;
  let order = {};

  function sortBy(column) {
    const descending = order.column === column ? !order.descending : column.kind === "number";
    order = { column, descending };
    const rising = column.kind === "number" ? d3.ascending : naturally;
    const compare = descending ? (a, b) => rising(b, a) : rising;
    const known = rows.filter((row) => column.key(row) != null);
    known.sort((a, b) => compare(column.key(a), column.key(b)));
    rows = [...known, ...rows.filter((row) => column.key(row) == null)];
    draw();
  }

  function heading(column) {
    const direction = order.descending ? "descending" : "ascending";
    const label = htmlLabel(column.label.replaceAll(" / ", "\u00a0/\u00a0"));
    return html(
      "th",
      { scope: "col", class: column.kind, "aria-sort": order.column === column ? direction : null },
      column.key ? button(label, () => sortBy(column)) : label,
    );
  }

  function showMore() {
    limit += ROWS_PER_CLICK;
    draw();
  }

  function draw() {
    const cells = (row) =>
      columns.map(({ kind, label, cell }) =>
        html("td", { class: kind, "data-label": plainLabel(label) }, cell(row)),
      );
    const head = html("thead", {}, html("tr", {}, columns.map(heading)));
    const body = html(
      "tbody",
      {},
      rows.slice(0, limit).map((row) => html("tr", {}, cells(row))),
    );
    return replace(
      element,
      html("div", { class: "scroll" }, html("table", {}, head, body)),
      limit < rows.length &&
        actions(button(`Show more (${count(limit)} of ${count(rows.length)} shown)`, showMore)),
    );
  }

  return draw();
}

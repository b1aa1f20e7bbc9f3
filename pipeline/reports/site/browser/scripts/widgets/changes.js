// What the run that wrote the report changed.

import { code, html, note, warning } from "report/dom.js";
import { count, counted, number, signed, withUnit } from "report/format.js";
import { nameOf, unitOf } from "report/notation.js";
import { catalog } from "report/store.js";
import { tabs } from "report/widgets/choices.js";
import { KELVIN, LIQUID, MEGAPASCAL, POINTS, PROPERTY, SOURCE } from "report/widgets/columns.js";
import { numeric, table, text } from "report/widgets/table.js";

const inUnit = (value, row) => withUnit(number(value), unitOf(row.property));

const FAULTS = [text("File", (row) => row.file), POINTS, text("First fault", (row) => row.reason)];
const KINDS = {
  moved: [
    LIQUID,
    PROPERTY,
    KELVIN,
    MEGAPASCAL,
    numeric("Before", (row) => row.old, inUnit),
    numeric("Now", (row) => row.new, inUnit),
    numeric(
      "Change / %",
      (row) => row.change_pct,
      (value) => signed(value),
    ),
  ],
  added: [SOURCE, LIQUID, PROPERTY, POINTS],
  removed: [SOURCE, LIQUID, PROPERTY, POINTS],
};

const RUNS = [
  text("Run", (run) => run.run_id),
  text("Started", (run) => run.started_at),
  text("Outcome", (run) => run.outcome),
  numeric("Points", (run) => run.n_measurements),
  numeric("Added", (run) => run.n_added),
  numeric("Removed", (run) => run.n_removed),
  text("Message", (run) => run.message),
];

function largest(columns, rows) {
  const cut = rows[0].total > rows.length;
  return [
    table(columns, rows, 6),
    cut &&
      note(
        `The largest ${count(rows.length)} of ${count(rows[0].total)}; the table run_changes has all.`,
      ),
  ];
}

export function faults() {
  const [run] = catalog.runs;
  const files = catalog.changes.filter((row) => row.change === "rejected");
  return [
    run.n_rejected > 0 &&
      html(
        "p",
        {},
        "The table ",
        code("rejections"),
        ` lists ${counted(run.n_rejected, "fault")}.`,
      ),
    files.length > 0 && largest(FAULTS, files),
  ];
}

export function changes() {
  const [run] = catalog.runs;
  const groups = d3.group(catalog.changes, (row) => row.change);

  return [
    html(
      "p",
      {},
      `Run ${run.run_id}, of ${run.finished_at}, added ${counted(run.n_added, "point")}, removed `,
      `${count(run.n_removed)} and moved ${counted(run.n_moved, "recommended value")}.`,
    ),
    run.message && warning(run.message),
    tabs(
      "change",
      Object.keys(KINDS).filter((kind) => groups.has(kind)),
      nameOf,
      (kind) => largest(KINDS[kind], groups.get(kind)),
    ),
    catalog.runs.length > 1 &&
      html("details", {}, html("summary", {}, "Recent runs"), table(RUNS, catalog.runs)),
  ];
}

// What a paper prints, against what its own data give.

import { aside, note, section, unbroken } from "report/dom.js";
import { csvButton } from "report/download.js";
import { count, counted, number, withUnit } from "report/format.js";
import { liquidLink } from "report/links.js";
import { nameOf, unitText } from "report/notation.js";
import { tabs } from "report/widgets/choices.js";
import { LIQUID, PROPERTY } from "report/widgets/columns.js";
import { numeric, table, text } from "report/widgets/table.js";

export const CHECK_RESULTS = ["erratum", "not_reproduced", "not_checkable", "reproduced"];

const MEANINGS = {
  erratum: "The number differs, and the cause is established.",
  not_reproduced: "The number differs, and the cause is open.",
  not_checkable: "The paper's data do not determine the number.",
  reproduced: "The number agrees within its tolerance.",
};

function state(check) {
  const parts = [
    withUnit(number(check.temperature_k), "K"),
    withUnit(number(check.pressure_mpa), "MPa"),
  ];
  return parts.filter(Boolean).join(", ");
}

const FIGURE = [
  text(
    "Where",
    (check) => unbroken(check.table_name),
    (check) => check.table_name,
  ),
  text("Quantity", (check) => [
    check.quantity,
    aside([liquidLink(check.liquid), " ", state(check)]),
  ]),
  numeric(
    "Printed",
    (check) => check.printed,
    (value) => number(value, 10),
  ),
  numeric(
    "Computed",
    (check) => check.computed,
    (value) => number(value, 6),
  ),
];
const UNIT = text("Unit", (check) => unitText(check.unit));

/** One row for each cause, with the first number that it affects. */
export function errataTable(leading, checks) {
  const causes = d3.groups(
    checks.filter((check) => check.erratum),
    (check) => `${check.source} ${check.erratum}`,
  );
  const rows = causes.map(([, own]) => ({ ...own[0], affected: own.length }));
  const cause = text("Cause", (row) => [
    row.note,
    aside(row.affected > 1 && `Affects ${counted(row.affected, "number")}.`),
  ]);
  return table([...leading, cause, ...FIGURE, UNIT], rows, 50);
}

export function correctionTable(leading, corrections) {
  const columns = [
    ...leading,
    LIQUID,
    PROPERTY,
    text("Column", (row) => row.column_name),
    numeric(
      "Was",
      (row) => row.old,
      (value) => number(value),
    ),
    numeric(
      "Is",
      (row) => row.new,
      (value) => number(value) ?? "flagged",
    ),
    text("Evidence", (row) => row.reason),
  ];
  return table(columns, corrections);
}

export function checkSections(source, checks) {
  if (!checks.length) return null;
  const groups = d3.group(checks, (check) => check.verdict);
  const columns = [
    ...FIGURE,
    numeric(
      "Tolerance",
      (check) => check.tolerance,
      (value) => number(value, 2),
    ),
    UNIT,
    text(
      "Note",
      (check) =>
        (check.note || check.tolerance_reason) && [check.note, aside(check.tolerance_reason)],
    ),
  ];
  const view = (verdict) => [note(MEANINGS[verdict]), table(columns, groups.get(verdict), 10)];
  const label = (verdict) => `${nameOf(verdict)} (${count(groups.get(verdict).length)})`;
  return [
    section("h2", "Errata", errataTable([], checks)),
    section(
      "h2",
      "Printed numbers, recomputed",
      tabs(
        "verdict",
        CHECK_RESULTS.filter((verdict) => groups.has(verdict)),
        label,
        view,
      ),
      note(csvButton("All checks (CSV)", `${source} checks`, () => checks)),
    ),
  ];
}

// The start page: search, counts, the largest disagreements and the last run.

import { html, note, section } from "report/dom.js";
import { count, signed } from "report/format.js";
import { findLiquids } from "report/matching.js";
import { liquidLink } from "report/links.js";
import { nameOf } from "report/notation.js";
import { catalog, propertiesIn, summary } from "report/store.js";
import { changes } from "report/widgets/changes.js";
import { tabs } from "report/widgets/choices.js";
import { LIQUID, POINTS, PROPERTY, SOURCE, STATUS } from "report/widgets/columns.js";
import { searchBox } from "report/widgets/search.js";
import { numeric, table, text } from "report/widgets/table.js";

function pointCounts() {
  const totals = [
    [summary(catalog.point_counts).n_points, "points"],
    [catalog.liquids.size, "liquids"],
    [catalog.sources.size, "sources"],
  ];
  const rows = propertiesIn(catalog.point_counts).map((property) => {
    const own = catalog.point_counts.filter((entry) => entry.property === property);
    const [mostMeasured] = d3.groupSort(
      own,
      (group) => -summary(group).n_points,
      (entry) => entry.liquid,
    );
    return { property, mostMeasured, ...summary(own) };
  });
  const columns = [
    PROPERTY,
    text("Most measured", (row) => liquidLink(row.mostMeasured, row.property)),
    POINTS,
    numeric("Liquids", (row) => row.liquids.length),
    numeric("Sources", (row) => row.sources.length),
  ];
  return [
    html(
      "div",
      { class: "totals" },
      totals.map(([n, noun]) => html("div", {}, html("b", {}, count(n)), noun)),
    ),
    table(columns, rows),
  ];
}

function disagreements() {
  if (!catalog.disagreements.length) return note("No two sources have measured the same liquid.");
  const offset = numeric(
    "Offset / %",
    (row) => row.offset_pct,
    (value) => signed(value),
  );
  const view = (property) =>
    table(
      [LIQUID, SOURCE, POINTS, offset, STATUS],
      catalog.disagreements.filter((row) => row.property === property),
      6,
    );
  return [
    note("For each liquid, the source that lies furthest from the consensus of the others."),
    tabs("property", propertiesIn(catalog.disagreements), nameOf, view),
  ];
}

export async function startPage() {
  const examples = findLiquids("")
    .slice(0, 5)
    .map((row, n) => [n > 0 && ", ", liquidLink(row.liquid)]);
  return [
    html("h1", {}, "Properties of pure ionic liquids"),
    html(
      "p",
      { class: "lead" },
      "What has been measured, by whom, and how well the sources agree.",
    ),
    searchBox(),
    note("For example ", examples),
    section("h2", "What the warehouse holds", pointCounts()),
    section("h2", "Largest disagreements", disagreements()),
    section("h2", "What the last run changed", changes()),
  ];
}

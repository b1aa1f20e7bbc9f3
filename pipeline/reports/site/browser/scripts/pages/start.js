// The start page: finding a liquid; then counts, disagreements, the last run and its faults.

import { html, note, section, unbroken } from "report/dom.js";
import { count, signed } from "report/format.js";
import { address, liquidLink } from "report/links.js";
import { nameOf } from "report/notation.js";
import { catalog, propertiesIn, summary } from "report/store.js";
import { changes, faults } from "report/widgets/changes.js";
import { tabs } from "report/widgets/choices.js";
import { LIQUID, POINTS, PROPERTY, SOURCE, STATUS } from "report/widgets/columns.js";
import { credit } from "report/widgets/reference.js";
import { searchBox } from "report/widgets/search.js";
import { numeric, table, text } from "report/widgets/table.js";

const EXAMPLE_SCREENING = {
  screen: "",
  T: 25,
  temperature_unit: "°C",
  p: "",
  viscosity: ":40",
  viscosity_unit: "cP",
  conductivity: "10:",
  conductivity_unit: "mS/cm",
  melting_temperature: ":0",
  melting_temperature_unit: "°C",
};

const totalsOf = (totals) =>
  html(
    "div",
    { class: "totals" },
    totals.map(([n, noun]) => html("div", {}, html("b", {}, count(n)), noun)),
  );

function referenceCounts({ date, liquids, surfaces, transitions, sources, ...counts }) {
  return [
    html(
      "p",
      {},
      `It ships with ionbase, and holds its results on the literature as of ${date}, `,
      "without the points. It gives the values wherever you have added no data of your own.",
    ),
    totalsOf([
      [liquids, "liquids"],
      [surfaces, "recommended curves"],
      [transitions, "transitions"],
      [counts.measurements, "points behind them"],
      [counts.mixture_surfaces, "surfaces of mixtures"],
      [sources, "sources"],
    ]),
    credit(),
  ];
}

function pointCounts() {
  const [mixtures] = catalog.mixture_counts;
  const totals = [
    [summary(catalog.point_counts).n_points, "points"],
    [catalog.liquids.size, "liquids"],
    [catalog.sources.size, "sources"],
    [mixtures.n_systems, "binary mixtures"],
    [mixtures.n_points, "points of mixtures"],
  ].filter(([n]) => n > 0);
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
  return [totalsOf(totals), table(columns, rows)];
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
  const link = (query, words) => html("a", { href: address(query) }, words);
  const examples = (catalog.reference?.examples ?? []).map((liquid, n) => [
    n > 0 && ", ",
    link({ liquid }, unbroken(liquid)),
  ]);
  return [
    html("h1", {}, "Find an ionic liquid"),
    html(
      "p",
      { class: "lead" },
      "Its recommended values, how sure they are, and who measured them.",
    ),
    searchBox(),
    examples.length > 0 && note("For example ", examples),
    html(
      "p",
      {},
      "Or ",
      link({ screen: "" }, "screen all liquids by their properties"),
      ". For example: ",
      link(EXAMPLE_SCREENING, "molten at 0 °C, and at 25 °C under 40 cP and over 10 mS/cm"),
      ".",
    ),
    section(
      "h2",
      "The reference evaluation",
      catalog.reference && referenceCounts(catalog.reference),
    ),
    section("h2", "What this workspace holds", pointCounts()),
    section("h2", "Largest disagreements", disagreements()),
    section("h2", "What the last run changed", changes()),
    section("h2", "Faults in the input", faults()),
  ];
}

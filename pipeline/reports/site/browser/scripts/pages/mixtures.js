// The list of binary systems, and what a liquid's page says of its mixtures.

import { html, note, section } from "report/dom.js";
import { number, plusMinus, words } from "report/format.js";
import { address } from "report/links.js";
import { nameOf } from "report/notation.js";
import { listPage } from "report/pages/lists.js";
import { load } from "report/store.js";
import { numeric, table, text } from "report/widgets/table.js";

export const systemName = (row) => `${row.liquid} + ${row.mixed_with}`;

const systemLink = (row) =>
  html("a", { href: address({ mixture: row.liquid, with: row.mixed_with }) }, systemName(row));

export const KELVIN = numeric(
  "*T* / K",
  (row) => row.temperature_k,
  (kelvin) => number(kelvin),
);

const SYSTEMS = [
  text("System", systemLink, systemName),
  text("Properties", (row) => row.properties.map(words).join(", ")),
  numeric("Sources", (row) => row.n_sources),
  numeric("Points", (row) => row.n_points),
];

const WATER = [
  text("Property", (row) => nameOf(row.property)),
  numeric(
    "Change / %",
    (row) => row.change_pct,
    (change, row) => plusMinus(change, row.change_uncertainty_pct),
  ),
  KELVIN,
  text("Basis", (row) => row.basis),
];

const mostMeasuredFirst = (systems) => d3.sort(systems, (row) => -row.n_points);

export async function mixturesPage(query) {
  const { systems, components } = await load("mixtures");
  const names = new Map(components.map((row) => [row.component, row.name]));
  const searched = (row) =>
    `${systemName(row)} ${names.get(row.liquid)} ${names.get(row.mixed_with)}`.toLowerCase();
  const find = (typed) => {
    const wanted = typed.toLowerCase().split(/\s+/);
    return mostMeasuredFirst(
      systems.filter((row) => wanted.every((word) => searched(row).includes(word))),
    );
  };
  return [
    listPage("Mixtures", "mixture", query, find, SYSTEMS),
    !systems.length &&
      note(html("code", {}, "ionbase fetch ilthermo --mixtures"), " brings the literature's."),
  ];
}

export async function waterSection(liquid, level) {
  const rows = (await load("mixtures")).water.filter((row) => row.liquid === liquid);
  return section(level, "Effect of 0.1 % of water by mass", table(WATER, rows));
}

export async function mixturesOf(liquid) {
  const { systems } = await load("mixtures");
  const own = systems.filter((row) => [row.liquid, row.mixed_with].includes(liquid));
  return [
    section("h2", "Mixtures", table(SYSTEMS, mostMeasuredFirst(own), 8)),
    await waterSection(liquid, "h2"),
  ];
}

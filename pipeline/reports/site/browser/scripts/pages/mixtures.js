// The list of binary systems, and what a liquid's page says of its mixtures.

import { loadDirectory } from "report/directory.js";
import { html, note, section } from "report/dom.js";
import { plusMinus, words } from "report/format.js";
import { address } from "report/links.js";
import { findLiquids } from "report/matching.js";
import { listPage } from "report/pages/lists.js";
import { loadSystems, systemName } from "report/systems.js";
import { KELVIN, PROPERTY } from "report/widgets/columns.js";
import { sourcesOf } from "report/widgets/reference.js";
import { numeric, table, text } from "report/widgets/table.js";

const systemLink = (row) =>
  html("a", { href: address({ mixture: row.liquid, with: row.mixed_with }) }, systemName(row));

const SYSTEMS = [
  text("System", systemLink, systemName),
  text("Properties", (row) => row.properties.map(words).sort().join(", ")),
  numeric("Sources in the reference", (row) => row.n_reference_sources),
  numeric("Sources in the workspace", (row) => row.n_sources),
  numeric("Points in the workspace", (row) => row.n_points),
];

const WATER = [
  PROPERTY,
  numeric(
    "Change / %",
    (row) => row.change_pct,
    (change, row) => plusMinus(change, row.change_uncertainty_pct),
  ),
  KELVIN,
  text("Basis", (row) => row.basis),
  text("Evaluation", (row) => row.evaluation),
  numeric("Sources", (row) => sourcesOf(row).length),
];

export async function mixturesPage(query) {
  const [{ systems, names }] = await Promise.all([loadSystems(), loadDirectory()]);

  /** Whether a component has this word in its name, or is a liquid that the search finds by it. */
  function matcher(word) {
    const found = new Set(findLiquids(word).map((row) => row.liquid));
    return (label) =>
      found.has(label) || `${label} ${names.get(label)}`.toLowerCase().includes(word.toLowerCase());
  }

  function find(typed) {
    const tests = (typed.match(/[^\s+]+/g) ?? []).map(matcher);
    return systems.filter((row) => tests.every((test) => test(row.liquid) || test(row.mixed_with)));
  }

  return listPage("Mixtures", "mixture", query, find, SYSTEMS);
}

export async function waterSection(liquid) {
  const rows = (await loadSystems()).water.filter((row) => row.liquid === liquid);
  const explained = note("Against the dry liquid, ± one standard uncertainty.");
  const content = rows.length > 0 && [table(WATER, rows), explained];
  return section("h2", "Effect of 0.1 % of water by mass", content);
}

export async function mixturesOf(liquid) {
  const { systems } = await loadSystems();
  const own = systems.filter((row) => [row.liquid, row.mixed_with].includes(liquid));
  return [section("h2", "Mixtures", table(SYSTEMS, own, 8)), await waterSection(liquid)];
}

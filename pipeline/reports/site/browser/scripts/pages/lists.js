// All liquids and all sources, filtered as one types.

import { loadDirectory } from "report/directory.js";
import { aside, html, note, replace, unbroken } from "report/dom.js";
import { counted, fixed } from "report/format.js";
import { remember } from "report/links.js";
import { findLiquids, findSources } from "report/matching.js";
import { htmlLabel, nameOf, symbolOf } from "report/notation.js";
import { allQuantities } from "report/store.js";
import { LIQUID, POINTS, SOURCE } from "report/widgets/columns.js";
import { numeric, table, text } from "report/widgets/table.js";

const symbol = (key) => [html("abbr", { title: nameOf(key) }, htmlLabel(symbolOf(key))), " "];
const PROPERTIES = text("Properties", ({ properties }) =>
  unbroken(
    allQuantities()
      .filter((key) => properties.includes(key))
      .map(symbol),
  ),
);

const LIQUIDS = [
  { ...LIQUID, cell: (row) => [LIQUID.cell(row), aside(row.name !== row.liquid && row.name)] },
  PROPERTIES,
  numeric(
    "*M* / (g/mol)",
    (row) => row.molar_mass_g_mol,
    (mass) => fixed(mass, 2),
  ),
  numeric(
    "*T*_{m} / K",
    (row) => row.melting_k,
    (kelvin) => fixed(kelvin, 1),
  ),
  numeric("Sources in the reference", (row) => row.n_reference_sources),
  numeric("Sources in the workspace", (row) => row.sources.length || null),
  numeric("Points in the workspace", (row) => row.n_points || null),
];

export function listPage(title, noun, query, find, columns) {
  const results = html("div");
  const label = `Filter the ${noun}s`;

  function show(value) {
    const rows = find(value);
    replace(results, note(counted(rows.length, noun)), table(columns, rows, 50));
  }

  function oninput({ target }) {
    remember(`${noun}s`, target.value);
    show(target.value);
  }

  show(query);
  const attributes = {
    class: "filter",
    type: "search",
    value: query,
    placeholder: label,
    "aria-label": label,
  };
  return [html("h1", {}, title), html("input", { ...attributes, oninput }), results];
}

export async function liquidsPage(query) {
  await loadDirectory();
  return listPage("Liquids", "liquid", query, findLiquids, LIQUIDS);
}

export async function ionPage(smiles) {
  await loadDirectory();
  const rows = findLiquids("").filter((row) =>
    [row.cation_smiles, row.anion_smiles].includes(smiles),
  );
  const abbreviation = rows[0]?.[rows[0].cation_smiles === smiles ? "cation" : "anion"];
  return [
    html("h1", {}, `Liquids with ${abbreviation ?? smiles}`),
    note(counted(rows.length, "liquid")),
    table(LIQUIDS, rows, 50),
  ];
}

export const sourcesPage = async (query) =>
  listPage("Sources", "source", query, findSources, [
    SOURCE,
    text(
      "Reference",
      (row) => [row.title, aside(row.citation)],
      (row) => row.citation,
    ),
    numeric(
      "Year",
      (row) => row.year,
      (year) => year,
    ),
    PROPERTIES,
    numeric("Liquids", (row) => row.liquids.length),
    POINTS,
  ]);

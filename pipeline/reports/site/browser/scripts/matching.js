// Finds liquids and sources, whatever the case, accents, brackets and hyphens.

import { directory } from "report/directory.js";
import { catalog } from "report/store.js";

const fold = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
const ionsIn = (name) => name.match(/^\[(.+?)\]\d*\[(.+)\]\d*$/)?.slice(1) ?? [];

/** A function of a query. Whole names rank before parts of names, and then the most measured. */
function finder(rows, textsOf) {
  let entries;
  return (query) => {
    entries ??= [...rows().values()].map((row) => {
      const names = textsOf(row).filter(Boolean).map(String);
      return { row, written: new Set(names), names: [...new Set(names.map(fold))] };
    });
    const terms = query.split(/\s+/).map(fold).filter(Boolean);
    const whole = terms.join("");

    function rank({ written, names }) {
      if (written.has(query.trim())) return 0;
      if (!terms.length) return query.trim() ? null : 0;
      if (names.includes(whole)) return 1;
      if (terms.every((term) => names.includes(term))) return 2;
      return terms.every((term) => names.some((name) => name.includes(term))) ? 3 : null;
    }

    const found = entries.map((entry) => ({ row: entry.row, rank: rank(entry) }));
    return d3
      .sort(
        found.filter(({ rank }) => rank != null),
        ({ rank }) => rank,
        ({ row }) => -(row.n_reference_sources ?? 0),
        ({ row }) => -row.n_points,
      )
      .map(({ row }) => row);
  };
}

const namesOf = (liquid) => [liquid.liquid, liquid.name, ...(liquid.names ?? [])];
let ionNames;

/** Every abbreviation that an ion has in any liquid. */
function abbreviations(smiles) {
  const pairs = (liquid) =>
    namesOf(liquid).flatMap((name) =>
      d3.zip([liquid.cation_smiles, liquid.anion_smiles], ionsIn(name)),
    );
  const distinct = (found) => [...new Set(found.map(([, name]) => name))];
  ionNames ??= d3.rollup([...directory.values()].flatMap(pairs), distinct, ([ion]) => ion);
  return (smiles && ionNames.get(smiles)) ?? [];
}

/** The directory must have been loaded. */
export const findLiquids = finder(
  () => directory,
  (row) => {
    const ions = [row.cation_smiles, row.anion_smiles];
    const codes = [row.cation, row.anion, row.formula, row.inchikey, row.smiles, ...ions];
    return [...namesOf(row), ...codes, ...ions.flatMap(abbreviations)];
  },
);

export const findSources = finder(
  () => catalog.sources,
  (row) => [row.source, row.citation, row.title, row.doi],
);

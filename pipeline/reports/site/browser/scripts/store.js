// The data files: each is a script that calls ionbaseData with tables stored column by column.

export const catalog = {};

/** The numbers that the warehouse's macros use, by their names in schemas/. */
export const constants = {};

const requests = new Map();
const loaded = new Map();
let runStamp;

window.ionbaseData = (name, fileStamp, tables) => {
  runStamp ??= fileStamp;
  if (fileStamp === runStamp) loaded.set(name, tables);
};

const isTable = (cell) => cell?.constructor === Object;

function rowsOf(columns) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, index) => {
    const row = {};
    for (const name of names) {
      const cell = columns[name][index];
      row[name] = isTable(cell) ? rowsOf(cell) : cell;
    }
    return row;
  });
}

function inject(src) {
  return new Promise((onload, reject) => {
    const onerror = () => reject(new Error(`${src} is missing. Reload the page, or run ionbase.`));
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
}

async function read(name) {
  await inject(`site/${name}.js`);
  const tables = loaded.get(name);
  loaded.delete(name);
  if (!tables) throw new Error("A later run has replaced this report. Reload the page.");
  return Object.fromEntries(Object.entries(tables).map(([key, table]) => [key, rowsOf(table)]));
}

/** The tables of one file, as lists of rows. */
export function load(name) {
  if (!requests.has(name)) requests.set(name, read(name));
  return requests.get(name);
}

export async function loadCatalog() {
  const tables = await load("catalog");
  const counts = [...tables.point_counts, ...tables.transition_counts];
  const points = (key) => d3.rollup(counts, summary, (entry) => entry[key]);
  const [ofLiquid, ofSource] = [points("liquid"), points("source")];
  for (const row of tables.liquids) Object.assign(row, ofLiquid.get(row.liquid) ?? summary([]));
  for (const row of tables.sources) Object.assign(row, ofSource.get(row.source) ?? summary([]));
  Object.assign(constants, tables.constants[0]);
  Object.assign(catalog, tables, {
    reference: tables.reference[0],
    transitions: d3.index(tables.transitions, (row) => row.property),
    conventions: tables.conventions[0],
    liquids: d3.index(tables.liquids, (row) => row.liquid),
    sources: d3.index(tables.sources, (row) => row.source),
    properties: d3.index(tables.properties, (row) => row.property),
    quantities: d3.index(tables.quantities, (row) => row.quantity),
  });
}

/** What some rows of `point_counts` add up to. */
export function summary(entries) {
  const distinct = (key) => [...new Set(entries.map((entry) => entry[key]))];
  return {
    n_points: d3.sum(entries, (entry) => entry.n_points),
    liquids: distinct("liquid"),
    sources: distinct("source"),
    properties: distinct("property"),
  };
}

export const allQuantities = () => [...catalog.properties.keys(), ...catalog.transitions.keys()];

/** The properties that occur in these rows, in the warehouse's order. */
export const propertiesIn = (rows) =>
  [...catalog.properties.keys()].filter((key) => rows.some((row) => row.property === key));

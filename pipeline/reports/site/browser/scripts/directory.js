// The liquids of both evaluations. Loaded when a page or the search first needs them.

import { catalog, load, summary } from "report/store.js";

export const directory = new Map();

export async function loadDirectory() {
  const { liquids } = await load("directory");
  if (directory.size) return;
  for (const row of liquids) {
    const own = catalog.liquids.get(row.liquid) ?? summary([]);
    const properties = new Set([...own.properties, ...(row.reference_properties ?? [])]);
    directory.set(row.liquid, { ...own, ...row, properties: [...properties] });
  }
}

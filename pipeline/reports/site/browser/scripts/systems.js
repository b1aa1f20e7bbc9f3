// The binary systems of both evaluations. Loaded when a page first needs them.

import { load } from "report/store.js";

let loading;

const keyOf = (row) => JSON.stringify([row.liquid, row.mixed_with].sort());

export const isSameSystem = (a, b) => keyOf(a) === keyOf(b);
export const systemName = (row) => `${row.liquid} + ${row.mixed_with}`;

function merged([own, reference]) {
  const systems = new Map(own.systems.map((row) => [keyOf(row), { ...row, surfaces: [] }]));
  for (const [key, surfaces] of d3.group(reference.surfaces, keyOf)) {
    const [{ liquid, mixed_with }] = surfaces;
    const known = systems.get(key) ?? { liquid, mixed_with, properties: [] };
    systems.set(key, {
      ...known,
      surfaces,
      properties: [...new Set([...known.properties, ...surfaces.map((row) => row.property)])],
      n_reference_sources: new Set(surfaces.flatMap((row) => row.sources.split("; "))).size,
    });
  }
  const water = [
    ...reference.water.map((row) => ({ ...row, evaluation: "reference" })),
    ...own.water.map((row) => ({ ...row, evaluation: "workspace" })),
  ];
  const components = [...reference.components, ...own.components];
  return {
    systems: d3.sort(
      systems.values(),
      (row) => -(row.n_sources ?? 0),
      (row) => -(row.n_reference_sources ?? 0),
    ),
    // In these maps the workspace's row replaces the reference's.
    names: new Map(components.map((row) => [row.component, row.name])),
    water: [...new Map(water.map((row) => [`${row.liquid} ${row.property}`, row])).values()],
    referenceSources: d3.index(reference.sources, (row) => row.source),
  };
}

/** A system has the reference's `surfaces`, and a `shard` if the workspace has points on it. */
export const loadSystems = () =>
  (loading ??= Promise.all([load("mixtures"), load("reference-mixtures")]).then(merged));

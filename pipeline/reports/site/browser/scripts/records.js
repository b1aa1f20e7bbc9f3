// The records of some liquids, with each row linked to those that it refers to.

import { naturally } from "report/format.js";
import { catalog, load } from "report/store.js";

const linked = new WeakSet();

export const atmospheric = (point) => point.pressure_mpa <= catalog.conventions.atmospheric_mpa;
export const compressed = (point) => !atmospheric(point);
export const isUsable = (fit) => catalog.conventions.usable_fit_statuses.includes(fit.status);
export const pointsOf = (rows) => rows.flatMap((row) => row.points);

function inOrder(a, b) {
  const place = (row) => [...catalog.properties.keys()].indexOf(row.property);
  const wet = (row) => Number(row.water_saturated ?? false);
  return place(a) - place(b) || naturally(a.liquid, b.liquid) || wet(a) - wet(b);
}

function link(shard) {
  const datasets = d3.index(shard.datasets, (dataset) => dataset.dataset_id);
  for (const dataset of shard.datasets) {
    dataset.points ??= [];
    for (const point of dataset.points) point.dataset = dataset;
  }
  for (const row of [...shard.fits, ...shard.derived]) {
    row.dataset = datasets.get(row.dataset_id);
    row.source = row.dataset.source;
    row.property = row.dataset.property;
  }
  for (const row of shard.derived) {
    for (const point of row.points)
      Object.assign(point, { dataset: row.dataset, model: row.model });
  }
  for (const fit of shard.fits) {
    fit.residuals ??= [];
    for (const residual of fit.residuals) {
      residual.point = fit.dataset.points[residual.place];
      residual.fitted = residual.point.value * (1 - residual.deviation_pct / 100);
    }
  }
  linked.add(shard);
}

/** The rows of every table that pass the test. */
export const filterRecords = (records, test) =>
  Object.fromEntries(Object.entries(records).map(([name, rows]) => [name, rows.filter(test)]));

/** The tables that contents/shards.py writes, for at least one liquid of the workspace. */
export async function recordsOf(liquids) {
  const names = new Set(liquids.map((liquid) => catalog.liquids.get(liquid).shard));
  const shards = await Promise.all([...names].map(load));
  for (const shard of shards) if (!linked.has(shard)) link(shard);
  const wanted = new Set(liquids);
  const rowsOf = (name) =>
    shards
      .flatMap((shard) => shard[name])
      .filter((row) => wanted.has(row.liquid))
      .sort(inOrder);
  return Object.fromEntries(Object.keys(shards[0]).map((name) => [name, rowsOf(name)]));
}

/** A source's own rows of those tables; null if it has measured nothing. */
export async function recordsOfSource({ source, liquids }) {
  if (!liquids.length) return null;
  return filterRecords(await recordsOf(liquids), (row) => row.source === source);
}

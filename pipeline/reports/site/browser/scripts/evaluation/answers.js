// The query of warehouse/sql/answers.sql: which evaluation answers, and with what.

import { stateOf, stateReason } from "report/evaluation/states.js";
import { covers, evaluate, rangeText, refusalOf } from "report/evaluation/surface.js";
import { counted, general } from "report/format.js";
import { catalog, constants as K, load } from "report/store.js";

let loading;

function byLiquid({ surfaces, transitions, gaps, ranges }) {
  const known = (row) => Object.entries(row).filter(([, cell]) => cell != null);
  const results = new Map(
    ranges.map((row) => [
      row.liquid,
      { range: Object.fromEntries(known(row)), surfaces: [], transitions: [], gaps: [] },
    ]),
  );
  for (const [name, rows] of Object.entries({ surfaces, transitions, gaps })) {
    for (const row of rows) results.get(row.liquid)?.[name].push(row);
  }
  return results;
}

/** Each liquid's results: its range, and both evaluations' rows, the one to ask first in front. */
export const loadResults = () => (loading ??= load("evaluations").then(byLiquid));

const refused = (reason, row) => ({ row, basis: "none", notes: [reason] });

function fromSurface({ range, gaps }, surface, t, p) {
  const covered = covers(surface, t, p);
  const state = stateOf(range, t, p, covered);
  const refusal = refusalOf(surface, range, t, p);
  if (refusal) return { ...refused(refusal, surface), state };
  const gap = gaps.find(
    ({ property, evaluation, from_k, to_k }) =>
      property === surface.property &&
      evaluation === surface.evaluation &&
      t > from_k + K.RANGE_MARGIN_K &&
      t < to_k - K.RANGE_MARGIN_K,
  );
  return {
    ...evaluate(surface, t, p),
    row: surface,
    basis: covered ? "measured" : "extrapolated",
    state,
    stateNote: stateReason(range, t, state),
    notes: [
      !covered && `outside the measured ${rangeText(surface)}`,
      gap &&
        `interpolated across a gap in the data from ${general(gap.from_k)} to ${general(gap.to_k)} K`,
      surface.note,
    ],
  };
}

function fromTransition({ range }, transition) {
  const disputed =
    transition.property === "melting_temperature" && range.melting_basis === "disputed";
  const doubt =
    disputed &&
    "doubtful, as it conflicts with the measurements on the liquid or with its glass transition";
  const notes = [doubt, transition.note];
  return { ...transition, row: transition, basis: "measured", disputed, notes };
}

/** The reference's value, where it knows much more than the workspace that answers. */
function secondValue(chosen, other) {
  if (chosen.row?.evaluation !== "workspace" || other?.value == null) return null;
  const { property, n_sources } = other.row;
  const knowsMore =
    n_sources > K.MANY_MORE_SOURCES * chosen.row.n_sources ||
    (other.basis === "measured" && chosen.basis !== "measured");
  const unit = catalog.properties.get(property)?.unit ?? "K";
  const value = general(other.value, 5) + (unit === "1" ? "" : ` ${unit}`);
  return (
    knowsMore && `the reference evaluation gives ${value}, from ${counted(n_sources, "source")}`
  );
}

/**
 * The answer of the macro `recommended`, at a possible state, from one liquid's results. `row` is
 * the surface or transition that gave it, and `stateNote` and `notes` make up the macro's `reason`.
 */
export function answer(results, property, t, p) {
  const of = (rows) => rows.filter((row) => row.property === property);
  const candidates = [
    ...of(results.surfaces).map((surface) => fromSurface(results, surface, t, p)),
    ...of(results.transitions).map((transition) => fromTransition(results, transition)),
  ];
  const [chosen = refused("no comparable measurements of this property"), other] = d3.sort(
    candidates,
    (candidate) => candidate.basis === "none",
  );
  return {
    ...chosen,
    property,
    evaluation: chosen.row?.evaluation,
    notes: [...chosen.notes, secondValue(chosen, other)].filter(Boolean),
  };
}

/** The salt's state. Where an answer was measured under this pressure, it is known to be liquid. */
export function saltState({ range }, answers, t, p) {
  return answers.some(({ state }) => state === "liquid") ? "liquid" : stateOf(range, t, p, false);
}

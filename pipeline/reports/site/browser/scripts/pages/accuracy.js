// The measured error and coverage of the recommended and the predicted values.

import { code, html, note, section, unbroken } from "report/dom.js";
import { estimateFigure } from "report/figures/estimates.js";
import { count, fixed, significant } from "report/format.js";
import { nameOf } from "report/notation.js";
import { figures } from "report/plotting/figure.js";
import { marker } from "report/plotting/styles.js";
import { load, propertiesIn } from "report/store.js";
import { tabs } from "report/widgets/choices.js";
import { POINTS, PROPERTY } from "report/widgets/columns.js";
import { numeric, table, text } from "report/widgets/table.js";

const SPLITS = {
  liquid: "New liquid",
  cation: "New cation",
  anion: "New anion",
  compiled: "New liquid, compiled values",
};
const splitsIn = (rows) =>
  Object.keys(SPLITS).filter((key) => rows.some((row) => row.split === key));

const percent = (label, key) =>
  numeric(
    label,
    (row) => row[key],
    (value) => significant(value),
  );
const INTERVAL = [
  numeric(
    "Inside the 95 % interval / %",
    (row) => row.coverage_pct,
    (value) => fixed(value, 1),
  ),
  percent("Interval score / %", "interval_score_pct"),
  percent("Score of a constant width / %", "constant_score_pct"),
];
const methodOf = (row) =>
  nameOf(row.method) + (row.method === "gaussian_process" ? "" : `, ${row.parameters}`);

function recommended(rows) {
  const columns = [
    PROPERTY,
    text("Measured on", (row) =>
      unbroken(row.measured_on === "corpus" ? "the literature" : "this workspace"),
    ),
    numeric("Series left out", (row) => row.n_series),
    POINTS,
    percent("Median error / %", "median_error_pct"),
    percent("Error of a pooled fit / %", "pooled_error_pct"),
    ...INTERVAL,
  ];
  return [
    html(
      "p",
      {},
      "Each paper is left out in turn, and its points are compared with the value recommended without it. ",
      "The error therefore includes the paper's own. The pooled fit is one least-squares fit through all other points.",
    ),
    table(
      columns,
      propertiesIn(rows).flatMap((property) => rows.filter((row) => row.property === property)),
    ),
    note(
      "On liquids with three or more other sources, at atmospheric pressure and 273 to 374 K. ",
      "The interval score is the interval's mean width plus 40 times any miss; less is better.",
      rows.some((row) => row.measured_on === "corpus") &&
        " Where this workspace has too few series, the figures are those shipped with ionbase.",
    ),
  ];
}

function methodFigure(rows, title, key, x, caption) {
  const known = rows.filter((row) => row[key] != null && (!x.log || row[key] > 0));
  const categories = [...new Set(known.map(methodOf))];
  const mark = (row) => ({
    x: row[key],
    y: categories.indexOf(methodOf(row)),
    tip: () => [
      ["Method", methodOf(row)],
      ["Test", SPLITS[row.split]],
      [title, `${significant(row[key])} %`],
      ["Answers", `${fixed(row.answered_pct, 0)} % of ${count(row.n_liquids)} liquids`],
    ],
  });
  const series = splitsIn(rows).map((split, n) => ({
    name: SPLITS[split],
    ...marker(n),
    points: known.filter((row) => row.split === split).map(mark),
  }));
  return { title, caption, x, y: { categories }, series };
}

function predicted(allRows) {
  const columns = [
    text("Method", (row) => unbroken(methodOf(row)), methodOf),
    numeric("Liquids", (row) => row.n_liquids),
    numeric(
      "Answered / %",
      (row) => row.answered_pct,
      (value) => fixed(value, 0),
    ),
    percent("Median error / %", "median_error_pct"),
    percent("Mean error / %", "mean_error_pct"),
    percent("Gaussian process on the same / %", "gaussian_process_error_pct"),
    ...INTERVAL,
  ];

  const measured = propertiesIn(allRows);
  const transitions = allRows.map((row) => row.property).filter((key) => !measured.includes(key));

  function view(property) {
    const rows = allRows.filter((row) => row.property === property);
    return [
      figures(
        `predicted ${property}`,
        methodFigure(
          rows,
          "Median error",
          "median_error_pct",
          { label: "Median error / %", log: true },
          "Each method on the liquids that it answers, which differ.",
        ),
        methodFigure(
          rows,
          "Coverage",
          "coverage_pct",
          { label: "Points inside the 95 % interval / %", rule: 95 },
          "A calibrated interval covers 95 %.",
        ),
      ),
      tabs(
        "split",
        splitsIn(rows),
        (split) => SPLITS[split],
        (split) =>
          table(
            columns,
            rows.filter((row) => row.split === split),
          ),
      ),
    ];
  }

  return [
    html(
      "p",
      {},
      "A liquid of this workspace, or every liquid of one cation or one anion, is left out and ",
      "predicted from its structure. A liquid's error is its mean of ",
      unbroken("100 |ln(predicted / measured)|"),
      ", at atmospheric pressure and 273 to 374 K.",
    ),
    note(
      "The Gaussian process is ionbase's own method, and the others are published ones. ",
      code("ionbase get"),
      " uses the Gaussian process that ships with ionbase, unless this workspace's was trained on ",
      "more liquids. The manual's page on prediction gives the shipped one's accuracy.",
    ),
    tabs("property", [...measured, ...new Set(transitions)], nameOf, view) ??
      note("The workspace has too few liquids for this test."),
  ];
}

export async function accuracyPage() {
  const tables = await load("accuracy");
  return [
    html("h1", {}, "Accuracy"),
    html(
      "p",
      { class: "lead" },
      "How well ionbase's values predict measurements that it was not given.",
    ),
    section("h2", "Recommended values", recommended(tables.recommended)),
    section("h2", "Predicted values", predicted(tables.predicted)),
    section("h2", "Published estimates", figures("", estimateFigure(tables.estimates))),
  ];
}

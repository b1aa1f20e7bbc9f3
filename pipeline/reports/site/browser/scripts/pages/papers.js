// The papers whose printed figures are checked: results, errata and their kinds of figure.

import { aside, html, note, section } from "report/dom.js";
import { sourceLink } from "report/links.js";
import { nameOf } from "report/notation.js";
import { recordsOfSource } from "report/records.js";
import { catalog, load } from "report/store.js";
import { correctionTable, errataTable, CHECK_RESULTS } from "report/widgets/checks.js";
import { tabs } from "report/widgets/choices.js";
import { SOURCE } from "report/widgets/columns.js";
import { gallery } from "report/widgets/gallery.js";
import { numeric, table, text } from "report/widgets/table.js";

function resultCounts(papers, checks) {
  const counts = d3.rollup(
    checks,
    (own) => own.length,
    (check) => check.source,
    (check) => check.verdict,
  );
  const columns = CHECK_RESULTS.toReversed().map((verdict) =>
    numeric(nameOf(verdict), (paper) => counts.get(paper.source).get(verdict) ?? 0),
  );
  return table(
    [SOURCE, text("Paper", (paper) => [paper.title, aside(paper.citation)]), ...columns],
    papers,
  );
}

export async function papersPage() {
  const [{ paper_checks, corrections }, { estimates }] = await Promise.all([
    load("checks"),
    load("accuracy"),
  ]);
  const papers = [...catalog.sources.values()].filter((source) => source.checked);
  const records = await Promise.all(papers.map(recordsOfSource));
  const keys = papers.map((paper) => paper.source);

  function view(key) {
    const own = (rows) => rows.filter((row) => row.source === key);
    return [
      note(
        "Every check, its fits and its comparison with other sources are on the page of ",
        sourceLink(key),
        ".",
      ),
      section("h3", "Errata", errataTable([], own(paper_checks))),
      section("h3", "Corrected and flagged points", correctionTable([], own(corrections))),
      gallery("h3", catalog.sources.get(key), records[keys.indexOf(key)], estimates),
    ];
  }

  return [
    html("h1", {}, "Papers and errata"),
    html(
      "p",
      { class: "lead" },
      "Each number that these papers print, recomputed from their own data.",
    ),
    resultCounts(papers, paper_checks),
    note(
      "An erratum differs for an established cause; where a number is not reproduced, the cause is open.",
    ),
    tabs("paper", keys, String, view),
  ];
}

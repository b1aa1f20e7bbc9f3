// What the reference evaluation knows of a property or a transition, and whom to credit.

import { aside, note } from "report/dom.js";
import { doiLink } from "report/links.js";
import { load } from "report/store.js";
import { table, text } from "report/widgets/table.js";

let citations;

export async function loadCitations() {
  const { sources } = await load("citations");
  citations ??= d3.index(sources, (row) => row.source);
}

export const sourcesOf = (row) => row.sources.split("; ");

export const credit = () =>
  note(
    "The reference evaluation rests on data sets of ILThermo (NIST Standard Reference Database ",
    "147) and of the NIST ThermoML archive, on the papers of their authors, and for predictions on ",
    "the compilations of github.com/Yu-Xin-Qiu/ILBERT and of ",
    "github.com/MohanMood/Ionic-Liquids-ML-tools-and-data-repository. The fits, the choice between ",
    "sources and the intervals are ionbase's. Neither NIST nor the authors or compilers have ",
    "checked or endorsed them. When you use a value, cite the papers behind it.",
  );

/** `known` has the sources by their keys. */
export function citationTable(keys, known = citations) {
  const cited = (row) => [row.citation, " ", doiLink(row.doi), aside(row.title)];
  const columns = [
    text(
      "Source",
      (row) => row.source,
      (row) => row.source,
    ),
    text("Reference", cited),
  ];
  return table(
    columns,
    [...new Set(keys)].map((key) => known.get(key)),
    5,
  );
}

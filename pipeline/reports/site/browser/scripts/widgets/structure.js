// The structural formula of a liquid, ion by ion.

import { html, unbroken } from "report/dom.js";
import { load } from "report/store.js";

function image({ smiles, svg }) {
  const src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  return html("img", { src, alt: `Structure of ${smiles}` });
}

export async function structure(liquid) {
  if (!liquid.smiles) return null;
  const species = liquid.smiles.split(".");
  const ions = (await load("structures")).ions.filter((ion) => species.includes(ion.smiles));
  // Of the reference evaluation's ions, only the common ones are drawn.
  if (ions.length < new Set(species).size) return null;
  const cationFirst = d3.sort(ions, (ion) => ion.smiles !== liquid.cation_smiles);
  function withCount(ion) {
    const n = species.filter((smiles) => smiles === ion.smiles).length;
    return [n > 1 && unbroken(`${n} ×`), image(ion)];
  }
  return html("div", { class: "structure" }, cationFirst.map(withCount));
}

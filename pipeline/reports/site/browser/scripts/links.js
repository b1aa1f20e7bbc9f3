// A page's address is a query after the #, such as #liquid=[C4mim][NTf2]&property=viscosity.

import { directory } from "report/directory.js";
import { html } from "report/dom.js";
import { catalog } from "report/store.js";

const LONGEST_UNBROKEN = 28;

export const currentQuery = () => new URLSearchParams(location.hash.slice(1));
export const address = (query) => `#${new URLSearchParams(query)}`;

/** Keep a choice in the address, for the back button and for bookmarks. */
export function remember(key, value) {
  const query = currentQuery();
  query.set(key, value);
  history.replaceState(null, "", address(query));
}

const choices = new Map();

/** Like `remember`, for a choice that also holds on the pages that follow. */
export function keep(key, value) {
  choices.set(key, value);
  remember(key, value);
}

/** The choice in the address, or else the last that was made. */
export function kept(key) {
  const inAddress = currentQuery().get(key);
  if (inAddress != null) choices.set(key, inAddress);
  else if (choices.has(key)) remember(key, choices.get(key));
  return choices.get(key);
}

// The history of runs can name what the warehouse no longer holds.
function linkTo(known, key, name, property) {
  if (!known.has(name)) return name;
  const href = address({ [key]: name, ...(property && { property }) });
  return html("a", { href, class: name.length <= LONGEST_UNBROKEN ? "unbroken" : null }, name);
}

export const liquidLink = (name, property) =>
  linkTo(directory.size ? directory : catalog.liquids, "liquid", name, property);
export const sourceLink = (name, property) => linkTo(catalog.sources, "source", name, property);

export function doiLink(doi) {
  if (!doi) return null;
  const path = doi.split("/").map(encodeURIComponent).join("/");
  return html("a", { href: `https://doi.org/${path}`, rel: "noreferrer" }, `doi:${doi}`);
}

export function citation(key) {
  const source = catalog.sources.get(key);
  return [source.citation, " ", doiLink(source.doi)];
}

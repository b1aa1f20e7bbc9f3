// The search box, with its first results beneath it.

import { loadDirectory } from "report/directory.js";
import { aside, html, note, replace } from "report/dom.js";
import { counted } from "report/format.js";
import { address } from "report/links.js";
import { findLiquids, findSources } from "report/matching.js";

const STEPS = { ArrowDown: 1, ArrowUp: -1 };

function group(noun, rows, query, shown, detail) {
  const entry = (row) =>
    html("a", { href: address({ [noun]: row[noun] }) }, row[noun], aside(detail(row)));
  const all = { href: address({ [`${noun}s`]: query }) };
  return [
    rows.slice(0, shown).map(entry),
    rows.length > shown && html("a", all, html("i", {}, `All ${counted(rows.length, noun)}`)),
  ];
}

function resultsFor(query) {
  const [liquids, sources] = [findLiquids(query), findSources(query)];
  if (!liquids.length && !sources.length) return note("No liquid or source matches.");
  return [
    group("liquid", liquids, query, 8, (row) => row.name !== row.liquid && row.name),
    group("source", sources, query, 4, (row) => row.title ?? row.citation),
  ];
}

export function searchBox() {
  const label = "Search by name, abbreviation, ion or author";
  const close = () => (results.hidden = true);
  // Safari does not focus a link that is clicked, and the list would close under the pointer.
  const onmousedown = (event) => event.preventDefault();
  const results = html("div", { class: "results", hidden: "", onclick: close, onmousedown });
  const input = html("input", {
    type: "search",
    placeholder: "Name, abbreviation, ion or author",
    "aria-label": label,
    spellcheck: "false",
    oninput: open,
    onclick: open,
  });

  let filled;

  function open() {
    results.hidden = !input.value.trim();
    results.ariaBusy = "true";
    filled = loadDirectory()
      .then(() => !results.hidden && resultsFor(input.value))
      .catch((error) => note(error.message))
      .then((content) => (replace(results, content).ariaBusy = "false"));
  }

  function onkeydown(event) {
    const stops = [input, ...results.querySelectorAll("a")];
    if (event.key === "Escape") close();
    if (event.key === "Enter" && event.target === input)
      filled?.then(() => results.querySelector("a")?.click());
    if (event.key in STEPS) {
      event.preventDefault();
      stops[stops.indexOf(event.target) + STEPS[event.key]]?.focus();
    }
  }

  function onfocusout(event) {
    if (!event.currentTarget.contains(event.relatedTarget)) close();
  }

  return html("div", { class: "search", role: "search", onkeydown, onfocusout }, input, results);
}

// Shows the page that the address names.

import { html, note, replace } from "report/dom.js";
import { currentQuery } from "report/links.js";
import { accuracyPage } from "report/pages/accuracy.js";
import { liquidPage } from "report/pages/liquid.js";
import { ionPage, liquidsPage, sourcesPage } from "report/pages/lists.js";
import { mixturePage } from "report/pages/mixture.js";
import { mixturesPage } from "report/pages/mixtures.js";
import { papersPage } from "report/pages/papers.js";
import { screenPage } from "report/pages/screen.js";
import { sourcePage } from "report/pages/source.js";
import { startPage } from "report/pages/start.js";
import { hideTip } from "report/plotting/tip.js";
import { catalog, loadCatalog } from "report/store.js";
import { searchBox } from "report/widgets/search.js";

const PAGES = new Map([
  ["liquid", liquidPage],
  ["source", sourcePage],
  ["liquids", liquidsPage],
  ["screen", screenPage],
  ["mixture", mixturePage],
  ["mixtures", mixturesPage],
  ["ion", ionPage],
  ["sources", sourcesPage],
  ["papers", papersPage],
  ["accuracy", accuracyPage],
]);

const main = document.querySelector("main");
const failure = (error) => [html("h1", {}, "This page cannot be shown"), note(error.message)];
let latest = 0;

function display(content) {
  replace(main, content);
  main.ariaBusy = "false";
  document.title = `${main.querySelector("h1").textContent} · ionbase`;
  scrollTo(0, 0);
}

async function navigate() {
  const request = ++latest;
  const [[name, value] = []] = currentQuery();
  const page = PAGES.get(name) ?? startPage;
  main.ariaBusy = "true";
  const content = await page(value).catch(failure);
  if (request !== latest) return;
  hideTip();
  display(content);
  document.querySelector("#search").hidden = page === startPage;
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
  }
}

try {
  await loadCatalog();
  const [run] = catalog.runs;
  replace(document.querySelector("#search"), searchBox());
  replace(
    document.querySelector("footer"),
    `Written by ionbase ${run.ionbase_version} in run ${run.run_id}, ${run.finished_at}. `,
    "Cite the sources of the values that you use.",
  );
  addEventListener("hashchange", navigate);
  navigate();
} catch (error) {
  display(failure(error));
}

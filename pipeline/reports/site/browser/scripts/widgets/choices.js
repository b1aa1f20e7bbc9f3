// One of several views at a time. The choice is kept in the address under `key`.

import { button, html, replace } from "report/dom.js";
import { currentQuery, remember } from "report/links.js";

function initial(key, options) {
  const wanted = currentQuery().get(key);
  return options.includes(wanted) ? wanted : options[0];
}

export function tabs(key, options, label, view) {
  if (!options.length) return null;
  const panel = html("div");
  const buttons = options.map((option) =>
    button(label(option), () => {
      remember(key, option);
      show(option);
    }),
  );

  function show(chosen) {
    buttons.forEach((tab, index) => tab.setAttribute("aria-pressed", options[index] === chosen));
    replace(panel, view(chosen));
  }

  show(initial(key, options));
  return [html("div", { class: "tabs" }, buttons), panel];
}

export function menu(key, title, options, view) {
  if (!options.length) return null;
  const chosen = initial(key, options);
  const panel = html("div", {}, view(chosen));

  function onchange({ target }) {
    remember(key, options[target.selectedIndex]);
    replace(panel, view(options[target.selectedIndex]));
  }

  const select = html(
    "select",
    { onchange },
    options.map((option) => html("option", {}, option)),
  );
  select.selectedIndex = options.indexOf(chosen);
  return [html("label", { class: "menu" }, `${title} `, select), panel];
}

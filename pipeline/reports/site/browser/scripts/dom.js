// Every element is made here. Strings become text nodes, so no name in the data is ever markup.

const SVG = "http://www.w3.org/2000/svg";

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.replace(/^on/, ""), value);
    else if (value != null) element.setAttribute(name, value);
  }
  return replace(element, children);
}

/** Nested lists are flattened; null and false are left out. */
export function replace(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) {
    if (child != null && child !== false) element.append(child);
  }
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS(SVG, tag), attributes, children);

export const note = (...text) => html("p", { class: "note" }, text);
export const aside = (text) => (text ? html("span", { class: "note" }, text) : null);

/** An aside of which only the first lines show, and the rest on a click. */
export const longAside = (text) =>
  text ? html("span", { class: "note clamped", tabindex: -1, title: text }, text) : null;

export const code = (text) => html("code", {}, text);
export const warning = (text) => html("p", { class: "warning" }, text);
export const unbroken = (text) => html("span", { class: "unbroken" }, text);
export const button = (text, onclick) => html("button", { type: "button", onclick }, text);
export const actions = (...buttons) => html("div", { class: "actions" }, buttons);

/** As the style sheets' rules for phones have it. */
export const isNarrow = () => matchMedia("(max-width: 520px)").matches;

/** Content that is made when the reader first unfolds it. */
export function folded(title, content) {
  const details = html("details", {}, html("summary", {}, title));
  details.addEventListener("toggle", () => details.append(content()), { once: true });
  return details;
}

/** A heading and its content; nothing where there is no content. */
export function section(level, title, ...content) {
  const shown = content.flat(Infinity).filter(Boolean);
  return shown.length ? html("section", {}, html(level, {}, title), shown) : null;
}

/** Pairs of a term and its value, less those without one. */
export function facts(pairs) {
  const known = pairs.filter(([, value]) => value != null && value !== false);
  return html(
    "dl",
    {},
    known.map(([term, value]) => [html("dt", {}, term), html("dd", {}, value)]),
  );
}

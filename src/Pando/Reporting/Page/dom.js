// Makes elements. Whatever a workspace says goes in as text, and never as markup.

/** @typedef {Node | string | false | null | undefined} Content */

/** @template {Element} T @param {T} element @param {Record<string, string | number>} attributes @param {Content[]} contents */
function fill(element, attributes, contents) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  for (const content of contents) element.append(content || "");
  return element;
}

/** @param {string} tag @param {Record<string, string | number>} attributes @param {Content[]} contents */
export const html = (tag, attributes = {}, contents = []) => fill(document.createElement(tag), attributes, contents);

/** @param {string} tag @param {Record<string, string | number>} attributes @param {Content[]} contents */
export const svg = (tag, attributes = {}, contents = []) => fill(/** @type {SVGGraphicsElement} */ (document.createElementNS("http://www.w3.org/2000/svg", tag)), attributes, contents);

/** @param {Content[]} contents @param {() => void} pressed @param {Record<string, string | number>} attributes */
export function button(contents, pressed, attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, contents);
  element.addEventListener("click", pressed);
  return element;
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @param {number} number @param {string} noun */
export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** @param {number} milliseconds */
export const time = (milliseconds) => (milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`);

/** @type {Record<string, string>} */
export const SIGNS = { modified: "✚", affected: "●" };

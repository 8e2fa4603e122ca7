// Creates and finds elements. Text from the workspace is always inserted as text, never as markup.

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

/**
 * @param {Element} element
 * @param {Attributes} attributes
 * @param {Content[]} contents
 */
function fillElement(element, attributes, contents) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, `${value}`);
  }
  for (const content of contents) {
    element.append(content || "");
  }
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Content[]} contents
 */
export function html(tag, attributes = {}, contents = []) {
  const element = document.createElement(tag);
  fillElement(element, attributes, contents);
  return element;
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Content[]} contents
 */
export function svg(tag, attributes = {}, contents = []) {
  const element = /** @type {SVGGraphicsElement} */ (document.createElementNS(SVG_NAMESPACE, tag));
  fillElement(element, attributes, contents);
  return element;
}

/**
 * @param {Content[]} contents
 * @param {() => void} onClick
 * @param {Attributes} attributes
 */
export function button(contents, onClick, attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, contents);
  element.addEventListener("click", onClick);
  return element;
}

/**
 * Finds an element of page.html. It is typed as an input, so that callers can use `value` and `checked` with no cast.
 * @param {string} id
 */
export function byId(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

// Offers the whole drawing as an image file, in the colours of the current theme.
import { svg } from "./dom.js";

const IMAGE_MARGIN = 24;
const PNG_SCALE = 2;
const MAX_PNG_SIDE = 8000;

const SHAPE_PROPERTIES = ["fill", "stroke", "stroke-width", "stroke-dasharray", "opacity"];
const TEXT_PROPERTIES = [
  ...SHAPE_PROPERTIES,
  "font-family",
  "font-size",
  "font-weight",
  "text-anchor",
  "dominant-baseline",
  "paint-order",
];

/**
 * @param {SVGGraphicsElement} root
 * @param {string} name The file's name, with no extension.
 */
export function downloadSvg(root, name) {
  startDownload(createSvgImage(root).url, `${name}.svg`);
}

/**
 * @param {SVGGraphicsElement} root
 * @param {string} name The file's name, with no extension.
 */
export async function downloadPng(root, name) {
  const { url, width, height } = createSvgImage(root);
  const image = new Image();
  image.src = url;
  await image.decode();

  const scale = Math.min(PNG_SCALE, MAX_PNG_SIDE / Math.max(width, height));
  const canvas = new OffscreenCanvas(width * scale, height * scale);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  const png = await canvas.convertToBlob();
  startDownload(URL.createObjectURL(png), `${name}.png`);
}

/** @param {SVGGraphicsElement} root */
function createSvgImage(root) {
  const bounds = root.getBBox();
  const x = bounds.x - IMAGE_MARGIN;
  const y = bounds.y - IMAGE_MARGIN;
  const width = bounds.width + 2 * IMAGE_MARGIN;
  const height = bounds.height + 2 * IMAGE_MARGIN;

  const drawing = copyWithInlineStyles(root);
  drawing.removeAttribute("transform");
  const background = svg("rect", { x, y, width, height, fill: getComputedStyle(document.body).backgroundColor });
  const image = svg("svg", { viewBox: `${x} ${y} ${width} ${height}`, width, height }, [background, drawing]);

  const markup = new XMLSerializer().serializeToString(image);
  const url = URL.createObjectURL(new Blob([markup], { type: "image/svg+xml" }));
  return { url, width, height };
}

/**
 * The file has no style sheet, so each element gets its computed styles as attributes.
 * @param {SVGGraphicsElement} root
 */
function copyWithInlineStyles(root) {
  const copy = /** @type {SVGGraphicsElement} */ (root.cloneNode(true));
  const originals = root.querySelectorAll("*");
  for (const [index, element] of copy.querySelectorAll("*").entries()) {
    const style = getComputedStyle(originals[index]);
    const properties = element.tagName === "text" ? TEXT_PROPERTIES : SHAPE_PROPERTIES;
    for (const property of properties) {
      element.setAttribute(property, style.getPropertyValue(property));
    }
  }
  return copy;
}

/**
 * @param {string} url
 * @param {string} fileName
 */
function startDownload(url, fileName) {
  const link = document.createElement("a");
  link.download = fileName;
  link.href = url;
  link.click();
}

// Draws a scene as SVG.
import { SIGNS, count, svg } from "./dom.js";

/** @type {Record<string, [string, string]>} */
const KINDS = { dotnet: [".NET", "#6b46d9"], node: ["JS", "#2f8a3d"], mix: ["EX", "#8e3f9e"], cargo: ["RS", "#b5501c"], go: ["GO", "#0b829e"], python: ["PY", "#2f69a6"] };
const LONGEST_LABEL = 44;

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/** @param {Box} box */
const labelOf = ({ label }) => (label.length > LONGEST_LABEL ? `${label.slice(0, 14)}…${label.slice(15 - LONGEST_LABEL)}` : label);

/** @param {Box} box */
const statusOf = (box) => ["modified", "affected"].find((status) => box.members.some((item) => item.status === status)) ?? "";

/** @param {Box} box */
const isFaulty = (box) => box.members.some((item) => item.violations.some((one) => box.group || one.edge === null) || (box.group && item.circular.length > 0));

/** @param {Box} box */
const hasFailed = (box) => box.members.some((item) => item.failures);

/** @param {Box} box */
const signsOf = (box) => [hasFailed(box) && "✗", isFaulty(box) && "⚠", SIGNS[statusOf(box)]].filter(Boolean).join(" ");

/** @param {Box} box @param {string} noun */
const summaryOf = (box, noun) => [count(box.members.length, noun), ...Object.keys(SIGNS).flatMap((status) => {
  const number = box.members.filter((item) => item.status === status).length;
  return number > 0 ? [`${number} ${status}`] : [];
})].join(" · ");

/** Among many boxes, a long name is broken near its middle. @param {Box} box @param {Scene} scene */
function linesOf(box, scene) {
  const label = labelOf(box);
  const cut = [...label.matchAll(/[./:]/g)].map((mark) => mark.index + 1).filter((at) => at < label.length).sort((a, b) => Math.abs(2 * a - label.length) - Math.abs(2 * b - label.length))[0];
  return !box.group && scene.boxes.length > 14 && label.length > 12 && cut ? [label.slice(0, cut), label.slice(cut)] : ["", label];
}

/** @param {Scene} scene @param {string} noun */
export function measure(scene, noun) {
  ruler.font = '500 13px Inter, system-ui, "Segoe UI", sans-serif';
  for (const box of scene.boxes) {
    const [first, second] = linesOf(box, scene);
    const text = Math.max(ruler.measureText(second).width, 0.85 * ruler.measureText(box.group ? summaryOf(box, noun) : first).width);
    [box.width, box.height] = [Math.ceil(text + 56 + 11 * signsOf(box).length + (signsOf(box) ? 6 : 0)), box.group ? 54 : 38];
  }
}

/** @param {Box} box @param {string} noun @param {string[]} lines */
function drawBox(box, noun, [first, second]) {
  const { width, height, group } = box;
  const [badge, colour] = group ? ["+", "#66728a"] : KINDS[box.members[0].kind] ?? ["•", "#66728a"];
  const attributes = {
    class: `node ${statusOf(box)}${isFaulty(box) || hasFailed(box) ? " faulty" : ""}${group ? " group" : ""}`,
    transform: `translate(${box.x - width / 2} ${box.y - height / 2})`,
    role: "button",
    "aria-label": [box.label, statusOf(box), hasFailed(box) && "failed"].filter(Boolean).join(" "),
    "data-name": box.label,
  };
  return svg("g", attributes, [
    svg("title", {}, [[box.label, group ? "Double-click to unfold" : box.members[0].description].filter(Boolean).join("\n")]),
    group && svg("rect", { class: "card", x: 5, y: 5, width, height, rx: 8 }),
    svg("rect", { class: "ring", x: -4, y: -4, width: width + (group ? 13 : 8), height: height + (group ? 13 : 8), rx: 11 }),
    svg("rect", { class: "card", width, height, rx: 8 }),
    svg("rect", { x: 8, y: height / 2 - 9, width: 28, height: 18, rx: 5, fill: colour }),
    svg("text", { class: "kind", x: 22, y: height / 2 }, [badge]),
    first && svg("text", { class: "small", x: 44, y: 11 }, [first]),
    svg("text", { x: 44, y: first ? 26 : 19 }, [second]),
    group && svg("text", { class: "small", x: 44, y: 37 }, [summaryOf(box, noun)]),
    svg("text", { class: "sign", x: width - 10, y: 19 }, [signsOf(box)]),
  ]);
}

/** @param {Arrow} arrow */
function drawArrow(arrow) {
  const { curves, labelAt } = arrow;
  const [before, end] = curves.slice(-2);
  const angle = Math.atan2(end.y - before.y, end.x - before.x) * 180 / Math.PI;
  return svg("g", { class: `edge${arrow.circular ? " cycle" : ""}${arrow.rules.length > 0 ? " violation" : ""}` }, [
    svg("path", { d: curves.map(({ x, y }, i) => `${["M", "C"][i] ?? ""}${x.toFixed(1)},${y.toFixed(1)}`).join(" ") }),
    svg("polygon", { points: "0,0 -8,-3.5 -8,3.5", transform: `translate(${end.x} ${end.y}) rotate(${angle})` }),
    labelAt && svg("text", { ...labelAt }, [arrow.label]),
  ]);
}

/** @param {Scene} scene @param {string} noun */
export function draw(scene, noun) {
  const boxes = new Map(scene.boxes.map((box) => [box, drawBox(box, noun, linesOf(box, scene))]));
  const arrows = new Map(scene.arrows.map((arrow) => [arrow, drawArrow(arrow)]));
  const frames = new Map(scene.frames.map(({ group, x, y, width, height }) => [group, svg("g", { class: "cluster" }, [
    svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 12 }),
    svg("text", { class: "small", x: x - width / 2 + 10, y: y - height / 2 + 13 }, [svg("title", {}, ["Click to fold"]), `− ${group.label}`]),
  ])]));
  const root = svg("g", { class: `drawing${scene.arrows.length > 300 ? " crowded" : ""}` }, [...frames.values(), ...arrows.values(), ...boxes.values()]);
  return { root, boxes, arrows, frames };
}

/** Offers the whole drawing as a file, with each colour as it is shown now. @param {SVGGraphicsElement} root @param {string} name @param {boolean} asPng */
export async function save(root, name, asPng) {
  const bounds = root.getBBox();
  const [x, y, width, height] = [bounds.x - 24, bounds.y - 24, bounds.width + 48, bounds.height + 48];
  const copy = /** @type {SVGGraphicsElement} */ (root.cloneNode(true));
  copy.removeAttribute("transform");
  const originals = root.querySelectorAll("*");
  for (const [i, element] of [...copy.querySelectorAll("*")].entries()) {
    const style = getComputedStyle(originals[i]);
    const text = element.tagName === "text" ? ["font-family", "font-size", "font-weight", "text-anchor", "dominant-baseline", "paint-order"] : [];
    for (const property of ["fill", "stroke", "stroke-width", "stroke-dasharray", "opacity", ...text]) element.setAttribute(property, style.getPropertyValue(property));
  }

  const ground = svg("rect", { x, y, width, height, fill: getComputedStyle(document.body).backgroundColor });
  const markup = new XMLSerializer().serializeToString(svg("svg", { viewBox: `${x} ${y} ${width} ${height}`, width, height }, [ground, copy]));
  const link = Object.assign(document.createElement("a"), { download: `${name}.${asPng ? "png" : "svg"}`, href: URL.createObjectURL(new Blob([markup], { type: "image/svg+xml" })) });
  if (asPng) {
    const [picture, scale] = [Object.assign(new Image(), { src: link.href }), Math.min(2, 8000 / Math.max(width, height))];
    await picture.decode();
    const canvas = new OffscreenCanvas(width * scale, height * scale);
    canvas.getContext("2d")?.drawImage(picture, 0, 0, canvas.width, canvas.height);
    link.href = URL.createObjectURL(await canvas.convertToBlob());
  }
  link.click();
}

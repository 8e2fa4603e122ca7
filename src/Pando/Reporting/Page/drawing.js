// Draws a scene as SVG. The numbers in attributes are pixels, and those in a box count from its top left corner.
import { svg } from "./dom.js";
import { formatSigns, getBoxStatus, hasFailure, hasWarning, summarizeMembers, wrapLabel } from "./labels.js";
import { joinPresent } from "./text.js";

/**
 * The badge of each kind of project.
 * @type {Record<string, {text: string, colour: string}>}
 */
const KINDS = {
  dotnet: { text: ".NET", colour: "#6b46d9" },
  node: { text: "JS", colour: "#2f8a3d" },
  mix: { text: "EX", colour: "#8e3f9e" },
  cargo: { text: "RS", colour: "#b5501c" },
  go: { text: "GO", colour: "#0b829e" },
  python: { text: "PY", colour: "#2f69a6" },
};
const OTHER_KIND_BADGE = { text: "•", colour: "#66728a" };
const GROUP_BADGE = { text: "+", colour: "#66728a" };

/** A folded group looks like a stack: a second card lies behind the first, offset by this much. */
const STACK_OFFSET = 5;
const RING_MARGIN = 4;
const LABEL_LEFT = 44;
const FIRST_LINE_Y = 19;
const ARROWHEAD_POINTS = "0,0 -8,-3.5 -8,3.5";

/** With more arrows than this, page.css draws them faintly. */
const CROWDED_ARROW_COUNT = 300;

/**
 * @param {Scene} scene
 * @param {string} noun
 * @returns {Drawing}
 */
export function drawScene(scene, noun) {
  const boxes = new Map(scene.boxes.map((box) => [box, drawBox(box, noun, wrapLabel(box, scene))]));
  const arrows = new Map(scene.arrows.map((arrow) => [arrow, drawArrow(arrow)]));
  const frames = new Map(scene.frames.map((frame) => [frame.group, drawFrame(frame)]));

  const root = svg("g", { class: "drawing" }, [...frames.values(), ...arrows.values(), ...boxes.values()]);
  root.classList.toggle("crowded", scene.arrows.length > CROWDED_ARROW_COUNT);
  return { root, boxes, arrows, frames };
}

/**
 * @param {Box} box
 * @param {string} noun
 * @param {LabelLines} lines
 */
function drawBox(box, noun, lines) {
  const { width, height, group } = box;
  const status = getBoxStatus(box);
  const faultyClass = hasWarning(box) || hasFailure(box) ? " faulty" : "";
  const groupClass = group ? " group" : "";
  const attributes = {
    class: `node ${status}${faultyClass}${groupClass}`,
    transform: `translate(${box.x - width / 2} ${box.y - height / 2})`,
    role: "button",
    "aria-label": joinPresent([box.label, status, hasFailure(box) && "failed"], " "),
    "data-name": box.label,
  };

  const hint = group ? "Double-click to unfold" : box.members[0].description;
  return svg("g", attributes, [
    svg("title", {}, [joinPresent([box.label, hint], "\n")]),
    group && svg("rect", { class: "card", x: STACK_OFFSET, y: STACK_OFFSET, width, height, rx: 8 }),
    drawRing(box),
    svg("rect", { class: "card", width, height, rx: 8 }),
    ...drawBadge(box),
    lines.upper && svg("text", { class: "small", x: LABEL_LEFT, y: 11 }, [lines.upper]),
    svg("text", { x: LABEL_LEFT, y: lines.upper ? 26 : FIRST_LINE_Y }, [lines.main]),
    group && svg("text", { class: "small", x: LABEL_LEFT, y: 37 }, [summarizeMembers(box, noun)]),
    svg("text", { class: "sign", x: width - 10, y: FIRST_LINE_Y }, [formatSigns(box)]),
  ]);
}

/**
 * The outline that shows while a box is selected, matched or under the pointer.
 * @param {Box} box
 */
function drawRing(box) {
  const extraSize = 2 * RING_MARGIN + (box.group ? STACK_OFFSET : 0);
  const width = box.width + extraSize;
  const height = box.height + extraSize;
  return svg("rect", { class: "ring", x: -RING_MARGIN, y: -RING_MARGIN, width, height, rx: 11 });
}

/** @param {Box} box */
function drawBadge(box) {
  const kindBadge = KINDS[box.members[0].kind] ?? OTHER_KIND_BADGE;
  const badge = box.group ? GROUP_BADGE : kindBadge;
  const centreY = box.height / 2;
  return [
    svg("rect", { x: 8, y: centreY - 9, width: 28, height: 18, rx: 5, fill: badge.colour }),
    svg("text", { class: "kind", x: 22, y: centreY }, [badge.text]),
  ];
}

/** @param {Arrow} arrow */
function drawArrow(arrow) {
  const [lastControlPoint, end] = arrow.curves.slice(-2);
  const radians = Math.atan2(end.y - lastControlPoint.y, end.x - lastControlPoint.x);
  const degrees = (radians * 180) / Math.PI;

  const classes = joinPresent(["edge", arrow.isCircular && "cycle", arrow.brokenRules.length > 0 && "violation"], " ");
  return svg("g", { class: classes }, [
    svg("path", { d: formatPathData(arrow.curves) }),
    svg("polygon", { points: ARROWHEAD_POINTS, transform: `translate(${end.x} ${end.y}) rotate(${degrees})` }),
    arrow.labelPosition && svg("text", { ...arrow.labelPosition }, [arrow.label]),
  ]);
}

/** @param {Point[]} curves */
function formatPathData(curves) {
  const [start, ...rest] = curves.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`);
  return `M${start} C${rest.join(" ")}`;
}

/**
 * The label is the last child, where the explorer looks for it.
 * @param {Frame} frame
 */
function drawFrame({ group, x, y, width, height }) {
  const left = x - width / 2;
  const top = y - height / 2;
  const tooltip = svg("title", {}, ["Click to fold"]);
  return svg("g", { class: "cluster" }, [
    svg("rect", { x: left, y: top, width, height, rx: 12 }),
    svg("text", { class: "small", x: left + 10, y: top + 13 }, [tooltip, `− ${group.label}`]),
  ]);
}

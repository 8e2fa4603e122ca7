// Decides what is written in each box, and so how large the box is.
import { STATUS_SIGNS, formatCount, getStatusSign, joinPresent } from "./text.js";

/** A longer label keeps its start and its end, with an ellipsis between them. */
const MAX_LABEL_LENGTH = 44;
const KEPT_START_LENGTH = 14;
const KEPT_END_LENGTH = MAX_LABEL_LENGTH - KEPT_START_LENGTH - 1;

/** A name is wrapped only if both the scene and the name are larger than this. */
const WRAP_ABOVE = { boxCount: 14, labelLength: 12 };

/** These two follow `.drawing` and `.drawing .small` in page.css. */
const LABEL_FONT = '500 13px Inter, system-ui, "Segoe UI", sans-serif';
const SMALL_TEXT_SCALE = 0.85;

const BADGE_AND_PADDING_WIDTH = 56;
const SIGN_CHARACTER_WIDTH = 11;
const GAP_BEFORE_SIGNS = 6;
const BOX_HEIGHT = { item: 38, group: 54 };

const measuringContext = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/**
 * "modified" if any member is, or else "affected" if any member is, or else an empty string.
 * @param {Box} box
 */
export function getBoxStatus(box) {
  if (box.members.some((item) => item.status === "modified")) return "modified";
  if (box.members.some((item) => item.status === "affected")) return "affected";
  return "";
}

/**
 * An item's box warns only of violations that no arrow shows. A folded group hides arrows, so it warns of all its
 * violations and cycles.
 * @param {Box} box
 */
export function hasWarning(box) {
  if (box.group) return box.members.some((item) => item.violations.length > 0 || item.circular.length > 0);
  return box.members[0].violations.some((violation) => violation.edge === null);
}

/** @param {Box} box */
export function hasFailure(box) {
  return box.members.some((item) => item.failures);
}

/** @param {Box} box */
export function formatSigns(box) {
  return joinPresent([hasFailure(box) && "✗", hasWarning(box) && "⚠", getStatusSign(getBoxStatus(box))], " ");
}

/**
 * The second line of a folded group, such as "12 projects · 3 affected".
 * @param {Box} box
 * @param {string} noun
 */
export function summarizeMembers(box, noun) {
  const parts = [formatCount(box.members.length, noun)];
  for (const status of Object.keys(STATUS_SIGNS)) {
    const count = box.members.filter((item) => item.status === status).length;
    if (count > 0) parts.push(`${count} ${status}`);
  }
  return parts.join(" · ");
}

/**
 * Among many boxes, a long name is wrapped near its middle. Otherwise the upper line is empty.
 * @param {Box} box
 * @param {Scene} scene
 * @returns {LabelLines}
 */
export function wrapLabel(box, scene) {
  const label = shortenLabel(box.label);
  const shouldWrap = !box.group && scene.boxes.length > WRAP_ABOVE.boxCount && label.length > WRAP_ABOVE.labelLength;
  const breakIndex = shouldWrap ? findLineBreak(label) : 0;
  return { upper: label.slice(0, breakIndex), main: label.slice(breakIndex) };
}

/**
 * Sets the width and height of each box.
 * @param {Scene} scene
 * @param {string} noun
 */
export function measureBoxes(scene, noun) {
  measuringContext.font = LABEL_FONT;
  for (const box of scene.boxes) {
    const lines = wrapLabel(box, scene);
    const smallText = box.group ? summarizeMembers(box, noun) : lines.upper;
    const mainWidth = measuringContext.measureText(lines.main).width;
    const smallWidth = SMALL_TEXT_SCALE * measuringContext.measureText(smallText).width;
    const textWidth = Math.max(mainWidth, smallWidth);

    const signs = formatSigns(box);
    const signsWidth = signs ? SIGN_CHARACTER_WIDTH * signs.length + GAP_BEFORE_SIGNS : 0;
    box.width = Math.ceil(textWidth + BADGE_AND_PADDING_WIDTH + signsWidth);
    box.height = box.group ? BOX_HEIGHT.group : BOX_HEIGHT.item;
  }
}

/** @param {string} label */
function shortenLabel(label) {
  if (label.length <= MAX_LABEL_LENGTH) return label;
  return `${label.slice(0, KEPT_START_LENGTH)}…${label.slice(-KEPT_END_LENGTH)}`;
}

/**
 * The index after the dot, slash or colon that is nearest to the middle. Zero if there is none.
 * @param {string} label
 */
function findLineBreak(label) {
  const middle = label.length / 2;
  const afterSeparators = [...label.matchAll(/[./:]/g)].map((match) => match.index + 1);
  const candidates = afterSeparators.filter((index) => index < label.length);
  candidates.sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle));
  return candidates[0] ?? 0;
}

// A fast layout that needs no library: each layer takes as many rows as it needs.
import { GAP, dealIntoRows, listLayers } from "./layers.js";
import { routeArrow } from "./routing.js";
import { isProblemArrow } from "./scene.js";

const MIN_ROW_WIDTH = 900;

/** About how much larger the drawing is than its boxes together, because of the gaps between layers. */
const AREA_PER_BOX_AREA = 2.4;

/**
 * Places the boxes and routes the arrows.
 * @param {Scene} scene
 * @param {number} aspectRatio The stage's width over its height.
 * @returns {Size}
 */
export function applyRowLayout(scene, aspectRatio) {
  const arrowsByTarget = Map.groupBy(scene.arrows, (arrow) => arrow.to);
  const maxRowWidth = chooseRowWidth(scene.boxes, aspectRatio);

  /** @param {Box} box */
  const getPreferredX = (box) => averageSourceX(arrowsByTarget.get(box) ?? []);

  let top = 0;
  for (const layer of listLayers(scene)) {
    // The layers above have their places by now, so each box can go near those that depend on it.
    layer.sort((a, b) => getPreferredX(a) - getPreferredX(b));

    const rowCount = Math.ceil(measureRowWidth(layer) / maxRowWidth);
    for (const row of dealIntoRows(layer, rowCount)) {
      const rowHeight = row.reduce((tallest, box) => Math.max(tallest, box.height), 0);
      placeRow(row, top + rowHeight / 2);
      top += rowHeight + GAP.row;
    }
    top += GAP.layer * Math.sqrt(rowCount);
  }

  for (const arrow of scene.arrows) {
    arrow.curves = routeArrow(arrow, [], "TB");
    arrow.labelPosition = isProblemArrow(arrow) ? placeLabel(arrow) : undefined;
  }

  // The rows are centred on x = 0.
  const rightEdge = scene.boxes.reduce((rightmost, box) => Math.max(rightmost, box.x + box.width / 2), 0);
  return { width: 2 * rightEdge, height: top };
}

/**
 * The width that gives the drawing about the shape of the stage.
 * @param {Box[]} boxes
 * @param {number} aspectRatio
 */
function chooseRowWidth(boxes, aspectRatio) {
  const boxArea = boxes.reduce((sum, box) => sum + (box.width + GAP.box) * (box.height + GAP.row), 0);
  return Math.max(MIN_ROW_WIDTH, Math.sqrt(AREA_PER_BOX_AREA * aspectRatio * boxArea));
}

/** @param {Arrow[]} arrows */
function averageSourceX(arrows) {
  return arrows.reduce((sum, arrow) => sum + arrow.from.x / arrows.length, 0);
}

/** @param {Box[]} boxes */
function measureRowWidth(boxes) {
  return boxes.reduce((sum, box) => sum + box.width + GAP.box, 0);
}

/**
 * @param {Box[]} row
 * @param {number} centreY
 */
function placeRow(row, centreY) {
  let left = -measureRowWidth(row) / 2;
  for (const box of row) {
    box.x = left + box.width / 2;
    box.y = centreY;
    left += box.width + GAP.box;
  }
}

/**
 * A label goes a third of the way down, so that those of two opposite arrows do not overlap.
 * @param {Arrow} arrow
 */
function placeLabel({ from, to }) {
  return { x: (from.x + to.x) / 2, y: (2 * from.y + to.y) / 3 };
}

// What both layouts share: the layers of a scene, and the gaps between its boxes.
import { computeHeights } from "./graph.js";
import { createTargetLookup } from "./scene.js";

/** The pixels between two boxes of a row, two rows of a layer, and two layers. */
export const GAP = { box: 18, row: 12, layer: 54 };

/**
 * The boxes of each layer, from the top. Dependents are above what they depend on.
 * @param {Scene} scene
 */
export function listLayers(scene) {
  const heights = computeHeights(scene.boxes, createTargetLookup(scene.arrows));
  const boxesByHeight = Map.groupBy(scene.boxes, (box) => heights.get(box) ?? 0);
  const highestFirst = [...boxesByHeight].sort(([heightA], [heightB]) => heightB - heightA);
  return highestFirst.map(([, boxes]) => boxes);
}

/**
 * Deals the boxes of a layer out to a number of rows, as one deals cards.
 * @param {Box[]} layer
 * @param {number} rowCount
 */
export function dealIntoRows(layer, rowCount) {
  const boxesByRow = Map.groupBy(layer, (_, index) => index % rowCount);
  return [...boxesByRow.values()];
}

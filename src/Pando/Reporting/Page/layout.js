// Chooses the layout in which a scene fits the stage best.
/** @import { Dagre } from "./layout-dagre.js" */
import { computeDagreLayout, staggerLayers } from "./layout-dagre.js";
import { applyRowLayout } from "./layout-rows.js";

/** dagre takes seconds beyond this many boxes and arrows together. */
const MAX_DAGRE_ELEMENTS = 300;

/** Layouts are compared by the zoom at which they fit a stage of this height. */
const NOMINAL_STAGE_HEIGHT = 900;

/** Above `ample` more zoom is no gain. Above `good` nothing else is tried. Up to `poor`, plain rows are tried too. */
const FIT_ZOOM = { ample: 1.1, good: 0.9, poor: 0.3 };

/** How many times better another layout must fit to replace dagre's top-down one, and plain rows to replace dagre. */
const REQUIRED_GAIN = { overTopDown: 1.15, overDagre: 1.5 };

const STAGGERED_ROW_SIZES = [4, 6, 9];

/**
 * Gives each box and arrow its place.
 * @param {Scene} scene
 * @param {number} aspectRatio The stage's width over its height.
 */
export function layOutScene(scene, aspectRatio) {
  const isTooLarge = scene.boxes.length + scene.arrows.length > MAX_DAGRE_ELEMENTS;
  if (typeof dagre === "undefined" || isTooLarge || scene.boxes.length === 0) {
    applyRowLayout(scene, aspectRatio);
    return;
  }

  const dagreLayout = chooseDagreLayout(dagre, scene, aspectRatio);
  const dagreZoom = computeFitZoom(dagreLayout, aspectRatio);
  if (dagreZoom > FIT_ZOOM.poor) {
    dagreLayout.apply();
    return;
  }

  // dagre gives each edge a lane of its own, so a dense graph sprawls. The rows stay if they fit much better.
  const rowsSize = applyRowLayout(scene, aspectRatio);
  const rowsZoom = computeFitZoom(rowsSize, aspectRatio);
  if (rowsZoom < REQUIRED_GAIN.overDagre * dagreZoom) dagreLayout.apply();
}

/**
 * @param {Dagre} library
 * @param {Scene} scene
 * @param {number} aspectRatio
 */
function chooseDagreLayout(library, scene, aspectRatio) {
  const topDown = computeDagreLayout(library, scene, "TB");
  const topDownZoom = computeFitZoom(topDown, aspectRatio);
  if (topDownZoom > FIT_ZOOM.good) return topDown;

  // A broad graph often fits better on its side, or with each broad layer in several rows.
  const alternatives = [computeDagreLayout(library, scene, "LR")];
  for (const rowSize of STAGGERED_ROW_SIZES) {
    alternatives.push(computeDagreLayout(library, scene, "TB", staggerLayers(scene, rowSize)));
  }

  let best = topDown;
  let zoomToBeat = REQUIRED_GAIN.overTopDown * topDownZoom;
  for (const alternative of alternatives) {
    const zoom = computeFitZoom(alternative, aspectRatio);
    if (zoom > zoomToBeat) {
      best = alternative;
      zoomToBeat = zoom;
    }
  }
  return best;
}

/**
 * @param {Size} size
 * @param {number} aspectRatio
 */
function computeFitZoom(size, aspectRatio) {
  const stageWidth = NOMINAL_STAGE_HEIGHT * aspectRatio;
  return Math.min(stageWidth / size.width, NOMINAL_STAGE_HEIGHT / size.height, FIT_ZOOM.ample);
}

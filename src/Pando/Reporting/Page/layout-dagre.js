// Lays a scene out with the dagre library, which avoids crossings and leaves room for the frames of groups.
import { listEnclosingGroups } from "./groups.js";
import { GAP, dealIntoRows, listLayers } from "./layers.js";
import { routeArrow } from "./routing.js";

/** @typedef {NonNullable<typeof dagre>} Dagre */
/** @typedef {import("@dagrejs/dagre").graphlib.Graph} DagreGraph */

const ARROW_GAP = 8;
const GAP_WITH_FRAMES = { box: 30, arrow: 24 };
const STAGGERED_ROW_GAP = 0.85 * GAP.layer;
const ARROW_LABEL = { characterWidth: 6.5, height: 14 };

/**
 * Gives each box the number of a row, so that a broad layer is spread over several rows.
 * @param {Scene} scene
 * @param {number} maxBoxesPerRow
 * @returns {Map<Box, number>}
 */
export function staggerLayers(scene, maxBoxesPerRow) {
  const rows = listLayers(scene).flatMap((layer) => dealIntoRows(layer, Math.ceil(layer.length / maxBoxesPerRow)));
  return new Map(rows.flatMap((row, rowNumber) => row.map((box) => [box, rowNumber])));
}

/**
 * Computes a layout. The scene does not change until the layout is applied.
 * @param {Dagre} library
 * @param {Scene} scene
 * @param {Direction} direction
 * @param {Map<Box, number>} [rowNumbers] The result of `staggerLayers`, if the layers are to be staggered.
 * @returns {Layout}
 */
export function computeDagreLayout(library, scene, direction, rowNumbers) {
  const groups = [...new Set(scene.boxes.flatMap((box) => listEnclosingGroups(box.parent)))];
  const hasFrames = groups.length > 0;
  const boxGap = direction === "TB" ? GAP.box : GAP.row;

  const graph = new library.graphlib.Graph({ compound: hasFrames });
  graph.setGraph({
    rankdir: direction,
    nodesep: hasFrames ? GAP_WITH_FRAMES.box : boxGap,
    ranksep: rowNumbers ? STAGGERED_ROW_GAP : GAP.layer,
    edgesep: hasFrames ? GAP_WITH_FRAMES.arrow : ARROW_GAP,
  });
  addDagreNodes(graph, groups, scene.boxes);
  addDagreEdges(graph, scene.arrows, rowNumbers);
  library.layout(graph);

  const { width, height } = graph.graph();
  return { width, height, apply: () => copyDagreResult(graph, scene, groups, direction) };
}

/**
 * @param {DagreGraph} graph
 * @param {Group[]} groups
 * @param {Box[]} boxes
 */
function addDagreNodes(graph, groups, boxes) {
  for (const group of groups) {
    graph.setNode(group.id, {});
  }
  for (const box of boxes) {
    graph.setNode(box.id, { width: box.width, height: box.height });
  }
  for (const child of [...groups, ...boxes]) {
    if (child.parent) graph.setParent(child.id, child.parent.id);
  }
}

/**
 * @param {DagreGraph} graph
 * @param {Arrow[]} arrows
 * @param {Map<Box, number> | undefined} rowNumbers
 */
function addDagreEdges(graph, arrows, rowNumbers) {
  for (const { from, to, label } of arrows) {
    // The least number of rows that an edge must span is what holds its boxes in their staggered rows.
    const fromRow = rowNumbers?.get(from) ?? 0;
    const toRow = rowNumbers?.get(to) ?? 0;
    const minlen = Math.max(1, toRow - fromRow);

    if (label) {
      const width = ARROW_LABEL.characterWidth * label.length;
      graph.setEdge(from.id, to.id, { minlen, width, height: ARROW_LABEL.height, labelpos: "c" });
    } else {
      graph.setEdge(from.id, to.id, { minlen });
    }
  }
}

/**
 * @param {DagreGraph} graph
 * @param {Scene} scene
 * @param {Group[]} groups
 * @param {Direction} direction
 */
function copyDagreResult(graph, scene, groups, direction) {
  for (const box of scene.boxes) {
    const node = graph.node(box.id);
    box.x = node.x;
    box.y = node.y;
  }

  scene.frames = groups.map((group) => ({ ...graph.node(group.id), group }));

  for (const arrow of scene.arrows) {
    const edge = graph.edge(arrow.from.id, arrow.to.id);
    arrow.labelPosition = arrow.label ? { x: edge.x, y: edge.y } : undefined;
    arrow.curves = routeArrow(arrow, selectBends(edge), direction);
  }
}

/**
 * dagre bends an edge in every layer that it crosses, and between the layers too. This keeps the bends in the
 * layers, and the one at the label.
 * @param {{points: Point[], x?: number, y?: number}} edge Its own x and y are those of its label.
 */
function selectBends(edge) {
  const innerPoints = edge.points.slice(1, -1);
  return innerPoints.filter((point, index) => {
    const isInLayer = index % 2 === 1;
    const isAtLabel = point.x === edge.x && point.y === edge.y;
    return isInLayer || isAtLabel;
  });
}

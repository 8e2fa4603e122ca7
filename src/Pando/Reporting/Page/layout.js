// Gives each box and arrow its place, in layers with dependents above what they depend on.
import { heights } from "./graph.js";

/** dagre takes seconds beyond this many boxes and arrows together. */
const MOST_FOR_DAGRE = 420;
const GAP = { x: 18, y: 54, row: 12 };

/** @param {Scene} scene @param {number} aspect The stage's width over its height. */
export function arrange(scene, aspect) {
  if (typeof dagre === "undefined" || scene.boxes.length + scene.arrows.length > MOST_FOR_DAGRE || scene.boxes.length === 0) return inRows(scene, aspect);

  // A broad graph often fits better on its side.
  const fit = (/** @type {{width: number, height: number}} */ size) => Math.min(900 * aspect / size.width, 900 / size.height, 1.1);
  const tries = ["TB", "LR"].map((direction) => layered(dagre, scene, direction));
  (fit(tries[1]) > 1.25 * fit(tries[0]) ? tries[1] : tries[0]).apply();
}

/** @param {NonNullable<typeof dagre>} library @param {Scene} scene @param {string} direction */
function layered(library, scene, direction) {
  const groups = new Set(scene.boxes.flatMap((box) => {
    const around = [];
    for (let group = box.parent; group; group = group.parent) around.unshift(group);
    return around;
  }));
  const graph = new library.graphlib.Graph({ compound: groups.size > 0 });
  graph.setGraph({ rankdir: direction, nodesep: groups.size > 0 ? 30 : direction === "TB" ? GAP.x : GAP.row, ranksep: GAP.y, edgesep: groups.size > 0 ? 24 : 8 });
  for (const group of groups) graph.setNode(group.id, {});
  for (const box of scene.boxes) graph.setNode(box.id, { width: box.width, height: box.height });
  for (const inner of [...groups, ...scene.boxes]) {
    if (inner.parent) graph.setParent(inner.id, inner.parent.id);
  }
  for (const one of scene.arrows) graph.setEdge(one.from.id, one.to.id, one.label ? { width: 6.5 * one.label.length, height: 14, labelpos: "c" } : {});
  library.layout(graph);

  const apply = () => {
    for (const box of scene.boxes) ({ x: box.x, y: box.y } = graph.node(box.id));
    scene.frames = [...groups].map((group) => ({ ...graph.node(group.id), group }));
    for (const one of scene.arrows) {
      const edge = graph.edge(one.from.id, one.to.id);
      one.labelAt = one.label ? { x: edge.x, y: edge.y } : undefined;
      one.points = one.from === one.to ? edge.points : route(one, edge.points.slice(1, -1), direction === "LR");
    }
  };
  return { width: graph.graph().width, height: graph.graph().height, apply };
}

/** From the side of one box that faces the other, through the bends between. @param {Arrow} one @param {Point[]} bends @param {boolean} sideways */
function route({ from, to }, bends, sideways) {
  /** @param {Box} box @param {Point} toward */
  const port = (box, toward) => {
    const along = (/** @type {number} */ offset, /** @type {number} */ size) => Math.max(-0.38 * size, Math.min(0.38 * size, offset * 0.2));
    const sign = Math.sign(sideways ? toward.x - box.x : toward.y - box.y) || 1;
    const edge = sideways ? { x: box.x + sign * box.width / 2, y: box.y + along(toward.y - box.y, box.height) } : { x: box.x + along(toward.x - box.x, box.width), y: box.y + sign * box.height / 2 };
    return [edge, sideways ? { x: edge.x + sign * 18, y: edge.y } : { x: edge.x, y: edge.y + sign * 18 }];
  };
  return [...port(from, bends[0] ?? to), ...bends, ...port(to, bends.at(-1) ?? from).reverse()];
}

/** Each layer in as many rows as it needs, and each box near those that depend on it. @param {Scene} scene @param {number} aspect */
function inRows(scene, aspect) {
  const [leaving, arriving] = [Map.groupBy(scene.arrows, (one) => one.from), Map.groupBy(scene.arrows, (one) => one.to)];
  const height = heights(scene.boxes, (box) => (leaving.get(box) ?? []).map((one) => one.to));
  const width = Math.max(900, Math.sqrt(1.3 * aspect * scene.boxes.reduce((area, box) => area + (box.width + GAP.x) * (box.height + GAP.row), 0)));
  const pull = (/** @type {Box} */ box) => (arriving.get(box) ?? []).reduce((sum, one, _, all) => sum + one.from.x / all.length, 0);

  let y = 0;
  for (const [, layer] of [...Map.groupBy(scene.boxes, (box) => height.get(box) ?? 0)].sort((a, b) => b[0] - a[0])) {
    const rows = Math.ceil(layer.reduce((sum, box) => sum + box.width + GAP.x, 0) / width);
    for (const row of Map.groupBy(layer.sort((a, b) => pull(a) - pull(b)), (_, index) => index % rows).values()) {
      let x = -row.reduce((sum, box) => sum + box.width + GAP.x, 0) / 2;
      const tallest = row.reduce((most, box) => Math.max(most, box.height), 0);
      for (const box of row) {
        [box.x, box.y] = [x + box.width / 2, y + tallest / 2];
        x += box.width + GAP.x;
      }
      y += tallest + GAP.row;
    }
    y += GAP.y * Math.sqrt(rows);
  }

  for (const one of scene.arrows) {
    one.points = route(one, [], false);
    one.labelAt = one.circular || one.rules.length > 0 ? { x: (one.from.x + one.to.x) / 2, y: (2 * one.from.y + one.to.y) / 3 } : undefined;
  }
}

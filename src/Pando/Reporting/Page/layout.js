// Gives each box and arrow its place, in layers with dependents above what they depend on.
import { heights } from "./graph.js";

/** dagre takes seconds beyond this many boxes and arrows together. */
const MOST_FOR_DAGRE = 300;
const GAP = { x: 18, y: 54, row: 12 };

/** @param {Scene} scene @param {number} aspect The stage's width over its height. */
export function arrange(scene, aspect) {
  if (typeof dagre === "undefined" || scene.boxes.length + scene.arrows.length > MOST_FOR_DAGRE || scene.boxes.length === 0) return void inRows(scene, aspect);

  // A broad graph often fits better on its side, or with each broad layer in several rows.
  const fit = (/** @type {{width: number, height: number}} */ size) => Math.min(900 * aspect / size.width, 900 / size.height, 1.1);
  const plain = layered(dagre, scene, "TB");
  const others = fit(plain) > 0.9 ? [] : [layered(dagre, scene, "LR"), ...[4, 6, 9].map((most) => layered(dagre, scene, "TB", staggered(scene, most)))];
  const best = others.reduce((found, other) => (fit(other) > (found === plain ? 1.15 : 1) * fit(found) ? other : found), plain);

  // dagre gives each edge a lane of its own, so a dense graph sprawls.
  if (fit(best) > 0.3 || fit(inRows(scene, aspect)) < 1.5 * fit(best)) best.apply();
}

/** The boxes of each layer, from the top. @param {Scene} scene */
function layersOf(scene) {
  const leaving = Map.groupBy(scene.arrows, (one) => one.from);
  const height = heights(scene.boxes, (box) => (leaving.get(box) ?? []).map((one) => one.to));
  return [...Map.groupBy(scene.boxes, (box) => height.get(box) ?? 0)].sort((a, b) => b[0] - a[0]).map(([, layer]) => layer);
}

/** A row for each box, with at most so many in one. @param {Scene} scene @param {number} most */
function staggered(scene, most) {
  const rows = layersOf(scene).flatMap((layer) => [...Map.groupBy(layer, (_, index) => index % Math.ceil(layer.length / most)).values()]);
  return new Map(rows.flatMap((row, index) => row.map((box) => [box, index])));
}

/** @param {NonNullable<typeof dagre>} library @param {Scene} scene @param {string} direction @param {Map<Box, number>} [rows] */
function layered(library, scene, direction, rows) {
  const groups = new Set(scene.boxes.flatMap((box) => {
    const around = [];
    for (let group = box.parent; group; group = group.parent) around.unshift(group);
    return around;
  }));
  const graph = new library.graphlib.Graph({ compound: groups.size > 0 });
  graph.setGraph({ rankdir: direction, nodesep: groups.size > 0 ? 30 : direction === "TB" ? GAP.x : GAP.row, ranksep: rows ? 0.85 * GAP.y : GAP.y, edgesep: groups.size > 0 ? 24 : 8 });
  for (const group of groups) graph.setNode(group.id, {});
  for (const box of scene.boxes) graph.setNode(box.id, { width: box.width, height: box.height });
  for (const inner of [...groups, ...scene.boxes]) {
    if (inner.parent) graph.setParent(inner.id, inner.parent.id);
  }
  for (const { from, to, label } of scene.arrows) {
    const minlen = Math.max(1, (rows?.get(to) ?? 0) - (rows?.get(from) ?? 0));
    graph.setEdge(from.id, to.id, label ? { minlen, width: 6.5 * label.length, height: 14, labelpos: "c" } : { minlen });
  }
  library.layout(graph);

  const apply = () => {
    for (const box of scene.boxes) ({ x: box.x, y: box.y } = graph.node(box.id));
    scene.frames = [...groups].map((group) => ({ ...graph.node(group.id), group }));
    for (const one of scene.arrows) {
      const edge = graph.edge(one.from.id, one.to.id);
      one.labelAt = one.label ? { x: edge.x, y: edge.y } : undefined;
      // dagre bends each edge in every layer that it crosses, and between the layers too.
      one.curves = route(one, edge.points.slice(1, -1).filter((/** @type {Point} */ point, /** @type {number} */ i) => i % 2 === 1 || (point.x === edge.x && point.y === edge.y)), direction === "LR");
    }
  };
  return { width: graph.graph().width, height: graph.graph().height, apply };
}

/**
 * From the side of one box that faces the other, through the bends between, as a start and three points for each curve.
 * @param {Arrow} one @param {Point[]} bends @param {boolean} sideways
 */
function route({ from, to }, bends, sideways) {
  const turned = (/** @type {Point} */ { x, y }) => (sideways ? { x: y, y: x } : { x, y });
  /** @param {Box} box @param {Point} toward */
  const port = (box, toward) => {
    const [centre, aim, size] = [turned(box), turned(toward), turned({ x: box.width, y: box.height })];
    return { x: centre.x + 0.4 * size.x * Math.tanh((aim.x - centre.x) / (1.5 * size.x)), y: centre.y + Math.sign(aim.y - centre.y) * size.y / 2 };
  };
  if (from === to) return [[0, -8], [30, -22], [30, 22], [0, 8]].map(([x, y]) => ({ x: from.x + from.width / 2 + x, y: from.y + y }));

  // An edge runs straight past the boxes of a layer, and curves only between layers.
  const [start, end] = [port(from, bends[0] ?? to), port(to, bends.at(-1) ?? from)];
  const clear = Math.sign(end.y - start.y) * (sideways ? 0.45 * from.width : 0.4 * from.height);
  const stops = [start, ...bends.map(turned).flatMap(({ x, y }) => (Math.min(Math.abs(y - start.y), Math.abs(y - end.y)) > 2 * Math.abs(clear) ? [{ x, y: y - clear }, { x, y: y + clear }] : [{ x, y }])), end];
  return stops.flatMap((stop, i) => (i === 0 ? [stop] : [{ x: stops[i - 1].x, y: (stops[i - 1].y + stop.y) / 2 }, { x: stop.x, y: (stops[i - 1].y + stop.y) / 2 }, stop])).map(turned);
}

/** Each layer in as many rows as it needs, and each box near those that depend on it. @param {Scene} scene @param {number} aspect */
function inRows(scene, aspect) {
  const arriving = Map.groupBy(scene.arrows, (one) => one.to);
  const width = Math.max(900, Math.sqrt(2.4 * aspect * scene.boxes.reduce((area, box) => area + (box.width + GAP.x) * (box.height + GAP.row), 0)));
  const pull = (/** @type {Box} */ box) => (arriving.get(box) ?? []).reduce((sum, one, _, all) => sum + one.from.x / all.length, 0);

  let y = 0;
  for (const layer of layersOf(scene)) {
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
    one.curves = route(one, [], false);
    one.labelAt = one.circular || one.rules.length > 0 ? { x: (one.from.x + one.to.x) / 2, y: (2 * one.from.y + one.to.y) / 3 } : undefined;
  }
  return { width: 2 * scene.boxes.reduce((most, box) => Math.max(most, box.x + box.width / 2), 0), height: y };
}

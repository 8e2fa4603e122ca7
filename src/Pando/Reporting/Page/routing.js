// Computes the curves of an arrow between boxes that have their places.
// The functions here assume that the graph runs from top to bottom. For one that runs sideways, x and y are swapped
// on the way in and on the way out.

/** The curve of an arrow from a box to itself, relative to the middle of the box's right side. */
const SELF_LOOP = [
  { x: 0, y: -8 },
  { x: 30, y: -22 },
  { x: 30, y: 22 },
  { x: 0, y: 8 },
];

/** How far from the middle of a side an arrow may attach, as a share of the side's length. */
const MAX_PORT_OFFSET = 0.4;

/** A target this many box widths to one side moves the arrow about three quarters of the way to that limit. */
const PORT_OFFSET_SCALE = 1.5;

/** How far an arrow runs straight on either side of a bend, as a share of the size of its first box. */
const STRAIGHT_SHARE = { downward: 0.4, sideways: 0.45 };

/**
 * Routes an arrow from the side of one box that faces the other, through the bends between them.
 * @param {Arrow} arrow
 * @param {Point[]} bends
 * @param {Direction} direction
 * @returns {Point[]} The start, then three points for each cubic Bézier curve.
 */
export function routeArrow({ from, to }, bends, direction) {
  if (from === to) {
    const rightSide = from.x + from.width / 2;
    return SELF_LOOP.map((offset) => ({ x: rightSide + offset.x, y: from.y + offset.y }));
  }

  const start = findPort(from, bends[0] ?? to, direction);
  const end = findPort(to, bends.at(-1) ?? from, direction);
  const margin = direction === "LR" ? STRAIGHT_SHARE.sideways * from.width : STRAIGHT_SHARE.downward * from.height;
  const signedMargin = Math.sign(end.y - start.y) * margin;

  // An arrow runs straight past the boxes of a layer, and curves only between layers.
  const waypoints = [start];
  for (const bend of bends) {
    const { x, y } = orient(bend, direction);
    const distanceToNearerEnd = Math.min(Math.abs(y - start.y), Math.abs(y - end.y));
    if (distanceToNearerEnd > 2 * Math.abs(signedMargin)) {
      waypoints.push({ x, y: y - signedMargin }, { x, y: y + signedMargin });
    } else {
      waypoints.push({ x, y });
    }
  }
  waypoints.push(end);

  return joinWithCurves(waypoints).map((point) => orient(point, direction));
}

/**
 * Swaps x and y if the graph runs sideways.
 * @param {Point} point
 * @param {Direction} direction
 */
function orient({ x, y }, direction) {
  return direction === "LR" ? { x: y, y: x } : { x, y };
}

/**
 * The point where an arrow attaches to a box. It leans toward the target, so that arrows spread along the side.
 * @param {Box} box
 * @param {Point} toward
 * @param {Direction} direction
 */
function findPort(box, toward, direction) {
  const centre = orient(box, direction);
  const target = orient(toward, direction);
  const size = orient({ x: box.width, y: box.height }, direction);

  const lean = Math.tanh((target.x - centre.x) / (PORT_OFFSET_SCALE * size.x));
  const side = Math.sign(target.y - centre.y);
  return { x: centre.x + MAX_PORT_OFFSET * size.x * lean, y: centre.y + (side * size.y) / 2 };
}

/**
 * Adds two control points between each pair of waypoints, so that the curve passes each waypoint vertically.
 * @param {Point[]} waypoints
 */
function joinWithCurves(waypoints) {
  const points = [waypoints[0]];
  for (let index = 1; index < waypoints.length; index++) {
    const previous = waypoints[index - 1];
    const next = waypoints[index];
    const middleY = (previous.y + next.y) / 2;
    points.push({ x: previous.x, y: middleY }, { x: next.x, y: middleY }, next);
  }
  return points;
}

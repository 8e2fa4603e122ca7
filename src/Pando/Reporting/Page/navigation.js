// Finds the box that an arrow key leads to.

/** A pixel to the side costs this many times as much as a pixel ahead. */
const SIDEWAYS_COST = 2;

/** With no box selected, the search starts this far above the drawing, and sideways distances shrink this much. */
const DISTANCE_ABOVE_DRAWING = 1e6;
const SIDEWAYS_DIVISOR = 1000;

/**
 * The nearest box in a direction. With no box to start from, it is a box at the top, whatever the direction.
 * @param {Box[]} boxes
 * @param {Box | undefined} from
 * @param {Point} heading One step along an axis, such as x = -1 and y = 0 for left.
 */
export function findNextBox(boxes, from, heading) {
  let nearest = null;
  let lowestCost = Infinity;
  for (const box of boxes) {
    const { ahead, aside } = measureOffset(box, from, heading);
    const cost = ahead + SIDEWAYS_COST * Math.abs(aside);
    if (ahead > 1 && cost < lowestCost) {
      nearest = box;
      lowestCost = cost;
    }
  }
  return nearest;
}

/**
 * @param {Box} box
 * @param {Box | undefined} from
 * @param {Point} heading
 */
function measureOffset(box, from, heading) {
  if (!from) return { ahead: DISTANCE_ABOVE_DRAWING + box.y, aside: box.x / SIDEWAYS_DIVISOR };

  const right = box.x - from.x;
  const down = box.y - from.y;
  return { ahead: right * heading.x + down * heading.y, aside: right * heading.y + down * heading.x };
}

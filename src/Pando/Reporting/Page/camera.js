// Pans and zooms the drawing.

const MIN_SCALE = 0.005;
const MAX_SCALE = 4;

/** Fitting enlarges a small drawing no more than this, and leaves this many pixels of the stage free. */
const MAX_FIT_SCALE = 1.35;
const FIT_PADDING = { x: 56, y: 120 };

/** Labels cannot be read at this scale or below. */
const UNREADABLE_SCALE = 0.45;
const REVEAL_SCALE = { oneBox: 0.8, severalBoxes: 0.6 };

/** A box whose centre is this close to an edge of the stage counts as out of sight. */
const VISIBLE_MARGIN = { x: 60, y: 40 };

/**
 * @param {Point} a
 * @param {Point} b
 */
export function measureDistance(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/**
 * The box that is nearest to the average position of them all.
 * @param {Box[]} boxes
 */
function findCentralBox(boxes) {
  const average = { x: 0, y: 0 };
  for (const box of boxes) {
    average.x += box.x / boxes.length;
    average.y += box.y / boxes.length;
  }

  let nearest = boxes[0];
  for (const box of boxes) {
    if (measureDistance(box, average) < measureDistance(nearest, average)) nearest = box;
  }
  return nearest;
}

/** Holds where the drawing's origin is on the stage, and its scale. */
export class Camera {
  x = 0;
  y = 0;
  scale = 1;

  /** @param {Element} stage The SVG element whose only child is the drawing. */
  constructor(stage) {
    this.stage = stage;
  }

  get drawing() {
    return /** @type {SVGGraphicsElement | null} */ (this.stage.firstElementChild);
  }

  /**
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    this.x += right;
    this.y += down;
    this.drawing?.setAttribute("transform", `translate(${this.x} ${this.y}) scale(${this.scale})`);
  }

  /**
   * @param {number} factor
   * @param {Point} [anchor] A point of the window that stays where it is. The default is the centre of the stage.
   */
  zoom(factor, anchor) {
    const viewport = this.stage.getBoundingClientRect();
    const anchorX = anchor ? anchor.x - viewport.left : viewport.width / 2;
    const anchorY = anchor ? anchor.y - viewport.top : viewport.height / 2;

    const newScale = Math.max(MIN_SCALE, Math.min(MAX_SCALE, this.scale * factor));
    const ratio = newScale / this.scale;
    this.scale *= ratio;
    this.pan((anchorX - this.x) * (1 - ratio), (anchorY - this.y) * (1 - ratio));
  }

  /** Shows the whole drawing. */
  fit() {
    const viewport = this.stage.getBoundingClientRect();
    const bounds = this.drawing?.getBBox() ?? new DOMRect();
    const scaleForWidth = (viewport.width - FIT_PADDING.x) / bounds.width;
    const scaleForHeight = (viewport.height - FIT_PADDING.y) / bounds.height;
    this.scale = Math.max(MIN_SCALE, Math.min(MAX_FIT_SCALE, scaleForWidth, scaleForHeight));
    this.#centreOn({ x: bounds.x + bounds.width / 2, y: bounds.y + bounds.height / 2 });
  }

  /**
   * Moves to a box if it is out of sight, or too small to read.
   * @param {Box} box
   */
  reveal(box) {
    if (this.scale > UNREADABLE_SCALE && this.#isInSight(box)) return;

    this.scale = Math.max(this.scale, REVEAL_SCALE.oneBox);
    this.#centreOn(box);
  }

  /**
   * Zooms in on the middle of some boxes if they are too small to read.
   * @param {Box[]} boxes
   */
  revealSeveral(boxes) {
    if (this.scale > UNREADABLE_SCALE || boxes.length === 0) return;

    this.scale = REVEAL_SCALE.severalBoxes;
    this.#centreOn(findCentralBox(boxes));
  }

  /** @param {Point} point A point of the drawing. */
  #isInSight(point) {
    const viewport = this.stage.getBoundingClientRect();
    const x = this.x + point.x * this.scale;
    const y = this.y + point.y * this.scale;
    const isWithinWidth = x > VISIBLE_MARGIN.x && x < viewport.width - VISIBLE_MARGIN.x;
    const isWithinHeight = y > VISIBLE_MARGIN.y && y < viewport.height - VISIBLE_MARGIN.y;
    return isWithinWidth && isWithinHeight;
  }

  /** @param {Point} point A point of the drawing. */
  #centreOn(point) {
    const viewport = this.stage.getBoundingClientRect();
    const newX = viewport.width / 2 - point.x * this.scale;
    const newY = viewport.height / 2 - point.y * this.scale;
    this.pan(newX - this.x, newY - this.y);
  }
}

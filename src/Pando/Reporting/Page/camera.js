// Pans and zooms a drawing, by mouse, touch and wheel.

export class Camera {
  x = 0;
  y = 0;
  scale = 1;

  /** Whether the last press moved it, and so was no click. */
  dragged = false;

  /** @param {Element} stage */
  constructor(stage) {
    this.stage = stage;
    /** @type {Map<number, Point>} */
    const pressed = new Map();
    let travelled = 0;
    stage.addEventListener("pointerdown", (raw) => {
      const event = /** @type {PointerEvent} */ (raw);
      pressed.set(event.pointerId, { x: event.clientX, y: event.clientY });
      [travelled, this.dragged] = [0, false];
    });
    addEventListener("pointermove", ({ pointerId, clientX: x, clientY: y }) => {
      const [last, other] = [pressed.get(pointerId), [...pressed].find(([id]) => id !== pointerId)?.[1]];
      if (!last) return;
      this.dragged = (travelled += Math.hypot(x - last.x, y - last.y)) > 4;
      if (other) this.zoom(Math.hypot(x - other.x, y - other.y) / Math.hypot(last.x - other.x, last.y - other.y), other);
      else this.pan(x - last.x, y - last.y);
      pressed.set(pointerId, { x, y });
    });
    for (const ending of ["pointerup", "pointercancel"]) addEventListener(ending, (event) => pressed.delete(/** @type {PointerEvent} */ (event).pointerId));
    stage.addEventListener("wheel", (raw) => {
      const event = /** @type {WheelEvent} */ (raw);
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.ctrlKey ? 0.01 : 0.002)), { x: event.clientX, y: event.clientY });
    }, { passive: false });
  }

  get drawing() {
    return /** @type {SVGGraphicsElement | null} */ (this.stage.firstElementChild);
  }

  /** @param {number} right @param {number} down */
  pan(right, down) {
    [this.x, this.y] = [this.x + right, this.y + down];
    this.drawing?.setAttribute("transform", `translate(${this.x} ${this.y}) scale(${this.scale})`);
  }

  /** @param {number} factor @param {Point} [around] A point of the window that stays where it is. */
  zoom(factor, around) {
    const frame = this.stage.getBoundingClientRect();
    const [x, y] = around ? [around.x - frame.left, around.y - frame.top] : [frame.width / 2, frame.height / 2];
    const change = Math.max(0.005, Math.min(4, this.scale * factor)) / this.scale;
    this.scale *= change;
    this.pan((x - this.x) * (1 - change), (y - this.y) * (1 - change));
  }

  fit() {
    const [frame, bounds] = [this.stage.getBoundingClientRect(), this.drawing?.getBBox() ?? new DOMRect()];
    this.scale = Math.max(0.005, Math.min(1.35, (frame.width - 56) / bounds.width, (frame.height - 120) / bounds.height));
    this.centre({ x: bounds.x + bounds.width / 2, y: bounds.y + bounds.height / 2 });
  }

  /** Moves only if the box is out of sight, or too small to read. @param {Box} box */
  reveal(box) {
    const [frame, x, y] = [this.stage.getBoundingClientRect(), this.x + box.x * this.scale, this.y + box.y * this.scale];
    if (this.scale > 0.45 && x > 60 && x < frame.width - 60 && y > 40 && y < frame.height - 40) return;
    this.scale = Math.max(this.scale, 0.8);
    this.centre(box);
  }

  /** Where they are too small to read, moves in on the one in their midst. @param {Box[]} boxes */
  revealSome(boxes) {
    if (this.scale > 0.45 || boxes.length === 0) return;
    const [x, y] = boxes.reduce(([across, down], box) => [across + box.x / boxes.length, down + box.y / boxes.length], [0, 0]);
    this.scale = 0.6;
    this.centre(boxes.reduce((nearest, box) => (Math.hypot(box.x - x, box.y - y) < Math.hypot(nearest.x - x, nearest.y - y) ? box : nearest)));
  }

  /** @param {Point} point */
  centre({ x, y }) {
    const frame = this.stage.getBoundingClientRect();
    this.pan(frame.width / 2 - x * this.scale - this.x, frame.height / 2 - y * this.scale - this.y);
  }
}

// Moves the camera by mouse, touch and wheel.
/** @import { Camera } from "./camera.js" */
import { measureDistance } from "./camera.js";

/** A press that travels more pixels than this is a drag, not a click. */
const DRAG_THRESHOLD = 4;

/** Browsers report a pinch on a touchpad as a wheel event with the Control key down, in smaller steps. */
const ZOOM_PER_WHEEL_UNIT = { wheel: 0.002, pinch: 0.01 };

/** @param {MouseEvent} event */
function getPointerPosition(event) {
  return { x: event.clientX, y: event.clientY };
}

/** One pointer pans the drawing. Two pointers or the wheel zoom it. */
export class Gestures {
  /** Whether the last press was a drag. The click event that follows a drag is to be ignored. */
  wasDrag = false;

  /**
   * The last position of each pointer that is down, by its id.
   * @type {Map<number, Point>}
   */
  #pointers = new Map();

  #distanceTravelled = 0;

  /**
   * @param {HTMLElement} stage
   * @param {Camera} camera
   */
  constructor(stage, camera) {
    this.camera = camera;
    stage.addEventListener("pointerdown", (event) => this.#onPointerDown(event));
    stage.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });

    // A drag goes on when the pointer leaves the stage.
    window.addEventListener("pointermove", (event) => this.#onPointerMove(event));
    window.addEventListener("pointerup", (event) => this.#pointers.delete(event.pointerId));
    window.addEventListener("pointercancel", (event) => this.#pointers.delete(event.pointerId));
  }

  /** @param {PointerEvent} event */
  #onPointerDown(event) {
    this.#pointers.set(event.pointerId, getPointerPosition(event));
    this.#distanceTravelled = 0;
    this.wasDrag = false;
  }

  /** @param {PointerEvent} event */
  #onPointerMove(event) {
    const previous = this.#pointers.get(event.pointerId);
    if (!previous) return;

    const current = getPointerPosition(event);
    this.#distanceTravelled += measureDistance(current, previous);
    this.wasDrag = this.#distanceTravelled > DRAG_THRESHOLD;

    const otherPointer = this.#findOtherPointer(event.pointerId);
    if (otherPointer) {
      const factor = measureDistance(current, otherPointer) / measureDistance(previous, otherPointer);
      this.camera.zoom(factor, otherPointer);
    } else {
      this.camera.pan(current.x - previous.x, current.y - previous.y);
    }
    this.#pointers.set(event.pointerId, current);
  }

  /** @param {number} pointerId */
  #findOtherPointer(pointerId) {
    for (const [id, position] of this.#pointers) {
      if (id !== pointerId) return position;
    }
    return null;
  }

  /** @param {WheelEvent} event */
  #onWheel(event) {
    event.preventDefault();
    const rate = event.ctrlKey ? ZOOM_PER_WHEEL_UNIT.pinch : ZOOM_PER_WHEEL_UNIT.wheel;
    this.camera.zoom(Math.exp(-event.deltaY * rate), getPointerPosition(event));
  }
}

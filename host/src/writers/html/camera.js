// Which part of the world the map shows, and the gestures that change it.
/** @import { Point } from "./plan.js" */

/** Pixels kept free around what is fitted. */
const MARGIN = 44;

export class Camera {
  /** The world point in the middle of the map. @type {Point} */
  centre = [0, 0];
  /** Pixels in a unit of the world. */
  scale = 1;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {number} leastSpan The least of the world that fitting shows, so that one point has a scale.
   * @param {() => void} onMove
   */
  constructor(canvas, leastSpan, onMove) {
    this.canvas = canvas;
    this.leastSpan = leastSpan;
    this.onMove = onMove;
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    /** Whether the last press moved the map, and so was no click. */
    this.dragged = false;
    this.#followPointers();
    this.#followWheelAndKeys();
  }

  /** @param {Point} point @returns {Point} */
  toScreen([x, y]) {
    return [(x - this.centre[0]) * this.scale + this.width / 2, (y - this.centre[1]) * this.scale + this.height / 2];
  }

  /** @param {Point} pixel @returns {Point} */
  toWorld([x, y]) {
    return [(x - this.width / 2) / this.scale + this.centre[0], (y - this.height / 2) / this.scale + this.centre[1]];
  }

  /** @param {Point[]} points */
  fit(points) {
    const [[left, right], [top, bottom]] = [0, 1].map((axis) =>
      points.reduce(([low, high], at) => [Math.min(low, at[axis]), Math.max(high, at[axis])], [Infinity, -Infinity]),
    );
    /** @param {number} pixels @param {number} span */
    const scaleFor = (pixels, span) => Math.max(pixels - 2 * MARGIN, MARGIN) / Math.max(span, this.leastSpan);
    this.centre = [(left + right) / 2, (top + bottom) / 2];
    this.scale = Math.min(scaleFor(this.width, right - left), scaleFor(this.height, bottom - top));
    this.onMove();
  }

  /** @param {number} x @param {number} y Pixels that the picture moves by. */
  pan(x, y) {
    this.centre = [this.centre[0] - x / this.scale, this.centre[1] - y / this.scale];
    this.onMove();
  }

  /** @param {number} factor @param {Point} pixel The one that stays where it is. */
  zoom(factor, pixel = [this.width / 2, this.height / 2]) {
    const held = this.toWorld(pixel);
    const closest = (50 * this.width) / this.leastSpan;
    this.scale = Math.min(Math.max(this.scale * factor, closest / 1e7), closest);
    const [x, y] = this.toScreen(held);
    this.pan(pixel[0] - x, pixel[1] - y);
  }

  /** One pointer drags; two pinch. */
  #followPointers() {
    /** @type {Map<number, Point>} */
    const pressed = new Map();
    let travelled = 0;
    this.canvas.addEventListener("pointerdown", (event) => {
      this.canvas.setPointerCapture(event.pointerId);
      pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
      [travelled, this.dragged] = [0, false];
    });
    this.canvas.addEventListener("lostpointercapture", (event) => pressed.delete(event.pointerId));
    this.canvas.addEventListener("pointermove", ({ pointerId, offsetX: x, offsetY: y }) => {
      const before = pressed.get(pointerId);
      if (!before) return;
      const other = [...pressed.values()].find((pixel) => pixel !== before);
      pressed.set(pointerId, [x, y]);
      travelled += Math.hypot(x - before[0], y - before[1]);
      this.dragged = travelled > 4;
      if (!other) return this.pan(x - before[0], y - before[1]);
      const [was, is] = [before, [x, y]].map((pixel) => Math.hypot(pixel[0] - other[0], pixel[1] - other[1]) || 1);
      this.zoom(is / was, other);
    });
  }

  #followWheelAndKeys() {
    /** @param {WheelEvent} event */
    const onWheel = (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      this.zoom(2 ** (-pixels / 300), [event.offsetX, event.offsetY]);
    };
    this.canvas.addEventListener("wheel", onWheel, { passive: false });
    /** @type {Record<string, (() => void) | undefined>} */
    const keys = {
      ArrowLeft: () => this.pan(80, 0),
      ArrowRight: () => this.pan(-80, 0),
      ArrowUp: () => this.pan(0, 80),
      ArrowDown: () => this.pan(0, -80),
      "+": () => this.zoom(1.5),
      "-": () => this.zoom(1 / 1.5),
    };
    this.canvas.addEventListener("keydown", (event) => {
      const action = keys[event.key];
      if (!action || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      action();
    });
  }
}

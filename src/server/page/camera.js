// Which part of the world is on screen. A camera is a value: moving it makes another.

/**
 * @typedef {import("./network.js").Point} Point
 * @typedef {import("./network.js").Box} Box
 */

export class Camera {
  /**
   * @param {Point} centre in the world
   * @param {number} scale CSS pixels per world unit
   * @param {{width: number, height: number}} size in CSS pixels
   */
  constructor(centre, scale, { width, height }) {
    this.centre = centre;
    this.scale = scale;
    this.width = width;
    this.height = height;
    /** The world's coordinates at the top left corner. */
    this.left = centre.x - width / 2 / scale;
    this.top = centre.y - height / 2 / scale;
  }

  /**
   * @param {Box} box
   * @param {number} leastSpan keeps a box around one point from zooming without end
   * @param {{width: number, height: number}} size
   */
  static showing(box, leastSpan, size) {
    const margin = Math.min(72, size.width / 10, size.height / 10);
    const scale = Math.min((size.width - 2 * margin) / Math.max(box.right - box.left, leastSpan),
                           (size.height - 2 * margin) / Math.max(box.bottom - box.top, leastSpan));
    const centre = { x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 };
    return new Camera(centre, scale, size);
  }

  /** @param {Point} point */
  toScreen({ x, y }) {
    return { x: (x - this.left) * this.scale, y: (y - this.top) * this.scale };
  }

  /** @param {Point} point */
  toWorld({ x, y }) {
    return { x: this.left + x / this.scale, y: this.top + y / this.scale };
  }

  /** @param {Point} point on screen */
  sees({ x, y }) {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  middle() {
    return { x: this.width / 2, y: this.height / 2 };
  }

  /**
   * The camera at another scale that shows at `to` what this one shows at `from`.
   * @param {Point} from
   * @param {Point} to
   * @param {number} scale
   */
  moved(from, to, scale) {
    const held = this.toWorld(from), middle = this.middle();
    const centre = { x: held.x + (middle.x - to.x) / scale, y: held.y + (middle.y - to.y) / scale };
    return new Camera(centre, scale, this);
  }
}

/** Device pixels per CSS pixel. More than two cost time and show nothing. */
export function pixelRatio() {
  return Math.min(devicePixelRatio, 2);
}

/** @param {HTMLCanvasElement} canvas */
export function context2d(canvas) {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw on a canvas");
  return context;
}

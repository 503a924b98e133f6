// The network's edges. The last finished picture follows the camera as a CSS transform while the
// next is drawn a slice per frame, so that no frame's time depends on the size of the graph.
import { context2d, pixelRatio } from "./camera.js";
import { clamp } from "./dom.js";
import { BACKWARD, FORWARD, boxAround } from "./network.js";
import { Raster, palette } from "./raster.js";
import { advance } from "./slices.js";

/**
 * @typedef {import("./camera.js").Camera} Camera
 * @typedef {import("./network.js").Network} Network
 */

const SLICE_MS = 7;
const SLOW_MS = 400;
const ARROW_EDGE_PIXELS = 36;
/** Bounds the search among parallel edges. */
const MOST_SHAPES = 8;

/**
 * The directions to draw each edge with. Edges that lie on top of each other become one, so
 * that a pair of opposite arcs is a two-way road; the others get 0.
 * @param {Network} network
 */
function mergeDirections(network) {
  const { from, incident, incidentFirst } = network;
  const directions = network.open.slice();
  const edgeTo = new Int32Array(network.nodes.count).fill(-1);
  /** For an edge that is kept, the one kept before it between the same nodes. */
  const earlier = new Int32Array(directions.length).fill(-1);
  for (let v = 0; v < edgeTo.length; v++) {
    for (let i = incidentFirst[v]; i < incidentFirst[v + 1]; i++) {
      const edge = incident[i], w = network.otherEnd(edge, v);
      if (w <= v) continue;
      const last = edgeTo[w] >= 0 && network.otherEnd(edgeTo[w], w) === v ? edgeTo[w] : -1;
      let kept = last;
      for (let tries = 1; kept >= 0 && !network.sameShape(kept, edge); tries++) {
        kept = tries < MOST_SHAPES ? earlier[kept] : -1;
      }
      if (kept < 0) {
        earlier[edge] = last;
        edgeTo[w] = edge;
        continue;
      }
      const own = directions[edge];
      const turned = (own & FORWARD ? BACKWARD : 0) | (own & BACKWARD ? FORWARD : 0);
      directions[kept] |= from[kept] === from[edge] ? own : turned;
      directions[edge] = 0;
    }
  }
  return directions;
}

export class Backdrop {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Network} network
   */
  constructor(canvas, network) {
    this.canvas = canvas;
    this.network = network;
    this.directions = mergeDirections(network);
    this.box = boxAround(network.x, network.y);
    this.edgeLength = network.meanEdgeLength();
    const { left, top, right, bottom } = this.box;
    const area = (right - left + this.edgeLength) * (bottom - top + this.edgeLength);
    const drawn = this.directions.reduce((count, open) => count + (open ? 1 : 0), 0);
    /** Length of edge per area of the world. */
    this.density = (drawn * this.edgeLength) / area;
    /** @type {Uint8Array | null} a shade of the ramp for each node */
    this.shades = null;
    this.image = new ImageData(1, 1);
    /** @type {Camera | null} the camera of the picture on the canvas */
    this.shown = null;
    this.stale = true;
    /** @type {{work: import("./slices.js").Work, camera: Camera, since: number} | null} */
    this.job = null;
  }

  /** @param {Uint8Array | null} shades */
  recolour(shades) {
    this.shades = shades;
    this.stale = true;
    this.job = null;
  }

  /**
   * Does one frame's share of the work.
   * @param {Camera} camera
   * @returns {boolean} whether the picture is up to date
   */
  update(camera) {
    const now = performance.now();
    if (this.job && this.job.camera !== camera && now - this.job.since > SLOW_MS) this.job = null;
    if (!this.job && (this.stale || this.shown !== camera)) {
      this.job = { work: this.draw(camera), camera, since: now };
      this.stale = true;
    }
    const job = this.job;
    if (job) {
      const done = advance(job.work, SLICE_MS);
      if (done || now - job.since > SLOW_MS) this.present(job.camera);
      if (done) this.job = null;
      this.stale = !done;
    }
    if (this.shown) {
      const { x, y } = camera.toScreen({ x: this.shown.left, y: this.shown.top });
      const zoom = camera.scale / this.shown.scale;
      this.canvas.style.transform = `translate(${x}px, ${y}px) scale(${zoom})`;
    }
    return !this.stale && this.shown === camera;
  }

  /** @param {Camera} camera */
  present(camera) {
    const { canvas, image } = this;
    if (canvas.width !== image.width) canvas.width = image.width;
    if (canvas.height !== image.height) canvas.height = image.height;
    canvas.style.width = `${camera.width}px`;
    canvas.style.height = `${camera.height}px`;
    context2d(canvas).putImageData(image, 0, 0);
    this.shown = camera;
  }

  /**
   * @param {Camera} camera
   * @returns {import("./slices.js").Work}
   */
  *draw(camera) {
    const ratio = pixelRatio();
    const width = Math.round(camera.width * ratio), height = Math.round(camera.height * ratio);
    if (this.image.width !== width || this.image.height !== height) {
      this.image = new ImageData(width, height);
    }
    // Long edges, and those with much space around them, can bear more weight.
    const room = camera.scale / this.density;
    const thickness = clamp(Math.max(0.7 + (this.edgeLength * camera.scale) / 40,
                                     Math.min(room / 10, 1.2)), 0.7, 2);
    // Where edges would cover the screen many times over, fainter ones still show the structure.
    const opacity = clamp(room / thickness, 0.08, 1);
    const colours = palette(this.shades ? "ramp" : "road");
    const raster = new Raster(this.image, colours, thickness * ratio, opacity);
    for (let edge = 0; edge < this.directions.length; ) {
      edge = this.drawSome(raster, camera, ratio, edge);
      yield;
    }
  }

  /**
   * @param {Raster} raster
   * @param {Camera} camera
   * @param {number} ratio
   * @param {number} edge the first to draw
   * @returns {number} the first that is left
   */
  drawSome(raster, { left, top, scale }, ratio, edge) {
    const { x, y, from, to, bendFirst } = this.network;
    const { directions, shades } = this;
    const zoom = scale * ratio;
    for (raster.effort = 0; edge < directions.length && raster.effort < 10000; edge++) {
      const open = directions[edge];
      if (!open) continue;
      const first = bendFirst[edge], pieces = bendFirst[edge + 1] - first + 1;
      let shade = shades ? shades[from[edge]] : 0;
      const fade = shades ? (shades[to[edge]] - shade) / pieces : 0;
      const startX = (x[from[edge]] - left) * zoom, startY = (y[from[edge]] - top) * zoom;
      const span = Math.abs((x[to[edge]] - left) * zoom - startX) +
                   Math.abs((y[to[edge]] - top) * zoom - startY);
      const arrow = open !== FORWARD + BACKWARD && span > ARROW_EDGE_PIXELS * ratio;
      for (let i = 0, x0 = startX, y0 = startY; i < pieces; i++, shade += fade) {
        const next = i + 1 < pieces ? first + i : to[edge];
        const x1 = (x[next] - left) * zoom, y1 = (y[next] - top) * zoom;
        raster.line(x0, y0, shade, x1, y1, shade + fade);
        if (arrow && i === pieces >> 1) {
          const size = (open === FORWARD ? 4 : -4) * ratio;
          drawChevron(raster, (x0 + x1) / 2, (y0 + y1) / 2, Math.atan2(y1 - y0, x1 - x0), size,
                      shade + fade / 2);
        }
        x0 = x1;
        y0 = y1;
      }
    }
    return edge;
  }
}

/**
 * @param {Raster} raster
 * @param {number} x @param {number} y
 * @param {number} angle
 * @param {number} size negative to point the other way
 * @param {number} shade
 */
function drawChevron(raster, x, y, angle, size, shade) {
  const dx = size * Math.cos(angle), dy = size * Math.sin(angle);
  raster.line(x, y, shade, x - 1.4 * dx - dy, y - 1.4 * dy + dx, shade);
  raster.line(x, y, shade, x - 1.4 * dx + dy, y - 1.4 * dy - dx, shade);
}

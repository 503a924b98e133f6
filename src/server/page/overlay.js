// What lies on top of the network, drawn anew in each frame: the plan, nodes, places and labels.
import { context2d, pixelRatio } from "./camera.js";
import { formatNumber, themeColour } from "./dom.js";
import { AVOID, FORBID, LabelSpace, NODE } from "./labels.js";
import { palette } from "./raster.js";

/**
 * @typedef {import("./camera.js").Camera} Camera
 * @typedef {import("./network.js").Network} Network
 * @typedef {import("./network.js").Point} Point
 * @typedef {import("./places.js").Place} Place
 * @typedef {import("./plan.js").Plan} Plan
 *
 * @typedef {object} Scene
 * @property {Network} network
 * @property {Plan | null} plan
 * @property {Place[]} places
 * @property {number[]} highlight the vertices of one shipment
 * @property {HTMLElement[]} cards the controls that lie over the map
 */

export const MARKER_RADIUS = 10;
const MOST_NODES = 400;
const ARROW_SPACING = 110;
const LONG_EDGE = 15;

/** @param {string} name */
function shorten(name) {
  const letters = [...name.slice(0, 60)];
  return letters.length > 24 ? `${letters.slice(0, 23).join("")}…` : name;
}

/**
 * @param {Place} place
 * @param {Network} network
 */
function caption({ side, where, amount, leftover }, network) {
  const signed = (side === "supply" ? "+" : "−") + formatNumber(amount);
  const figures = leftover ? `${signed} (${leftover})` : signed;
  if (!("node" in where) || network.streets) return figures;
  // The colon keeps a numeric id from reading as a sum. The isolate keeps a right-to-left name from
  // taking the amount with it.
  return `\u2068${shorten(where.node)}\u2069${/\d$/.test(where.node) ? ":" : ""} ${figures}`;
}

export class Overlay {
  /**
   * Draws nothing until `draw`, and reads the theme's colours once.
   * @param {HTMLCanvasElement} canvas
   */
  constructor(canvas) {
    this.context = context2d(canvas);
    const names = ["ink", "muted", "road", "ground", "supply", "demand", "on-tag", "highlight"];
    this.colours = Object.fromEntries(names.map((name) => [name, themeColour(name)]));
    this.ramp = palette("ramp");
    this.space = new LabelSpace(canvas);
  }

  /**
   * @param {Scene} scene
   * @param {Camera} camera
   */
  draw(scene, camera) {
    const { context } = this;
    const ratio = pixelRatio();
    const width = Math.round(camera.width * ratio), height = Math.round(camera.height * ratio);
    if (context.canvas.width !== width) context.canvas.width = width;
    if (context.canvas.height !== height) context.canvas.height = height;
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, camera.width, camera.height);
    context.lineCap = context.lineJoin = "round";
    context.textAlign = "center";
    context.textBaseline = "middle";
    this.space = new LabelSpace(camera);
    for (const { offsetLeft, offsetTop, offsetWidth, offsetHeight } of scene.cards) {
      const middle = { x: offsetLeft + offsetWidth / 2, y: offsetTop + offsetHeight / 2 };
      this.space.mark(middle, offsetWidth / 2, offsetHeight / 2, FORBID);
    }

    const amounts = this.drawPlan(scene, camera);
    const nodes = visibleNodes(scene.network, camera);
    this.drawNodes(scene, camera, nodes);
    const markers = scene.places.flatMap((place) => this.drawPlace(place, scene.network, camera));
    for (const { place, at } of markers) {
      this.label(caption(place, scene.network), at, MARKER_RADIUS + 3, "bold 12px", place.side);
    }
    for (const { text, at, gap } of amounts) this.label(text, at, gap, "bold 11px", "ink");
    if (scene.network.streets || nodes.length > MOST_NODES / 2) return;
    const marked = new Set(scene.places.map(({ where }) => ("node" in where ? where.node : null)));
    for (const node of nodes) {
      const id = scene.network.nodes.at(node), at = camera.toScreen(scene.network.point(node));
      if (!marked.has(id)) this.label(shorten(id), at, 6, "11px", "muted", NODE);
    }
  }

  /**
   * @param {Scene} scene
   * @param {Camera} camera
   * @returns {{text: string, at: Point, gap: number}[]} the labels that the strokes would like
   */
  drawPlan({ network, plan, highlight }, camera) {
    const strokes = (plan?.strokes ?? []).map(({ amount, vertices }, _, [widest]) => {
      const width = 1.5 + (7 * amount) / widest.amount;
      return { amount, width, line: trace(network, vertices, camera) };
    });
    for (const { line, width } of strokes) this.stroke(line, width + 3, "ground");
    this.stroke(trace(network, highlight, camera), 17, "highlight");
    for (const { line, width } of strokes) this.stroke(line, width, "ink");
    return strokes.flatMap(({ amount, line, width }) => {
      this.space.avoidLine(line, width);
      const arrows = placeArrows(line, camera);
      for (const arrow of arrows) this.drawArrow(arrow, 3.5 + 0.7 * width);
      const at = arrows[arrows.length >> 1];
      return at ? [{ text: formatNumber(amount, 3), at, gap: 6 + 0.7 * width }] : [];
    });
  }

  /**
   * @param {Point[]} line
   * @param {number} width
   * @param {string} colour
   */
  stroke(line, width, colour) {
    const { context } = this;
    context.beginPath();
    for (const { x, y } of line) context.lineTo(x, y);
    context.lineWidth = width;
    context.strokeStyle = this.colours[colour];
    context.stroke();
  }

  /**
   * @param {Point & {angle: number}} arrow
   * @param {number} size
   */
  drawArrow({ x, y, angle }, size) {
    const { context } = this;
    const dx = size * Math.cos(angle), dy = size * Math.sin(angle);
    context.beginPath();
    context.moveTo(x + 1.2 * dx, y + 1.2 * dy);
    context.lineTo(x - 0.7 * dx - dy, y - 0.7 * dy + dx);
    context.lineTo(x - 0.7 * dx + dy, y - 0.7 * dy - dx);
    context.fillStyle = this.colours.ink;
    context.fill();
    this.space.mark({ x, y }, size, size, AVOID);
  }

  /**
   * Fills the current path, and rims it in the map's own colour.
   * @param {string} style
   * @param {number} rim
   */
  fillRimmed(style, rim) {
    const { context } = this;
    context.lineWidth = 2 * rim;
    context.strokeStyle = this.colours.ground;
    context.stroke();
    context.fillStyle = style;
    context.fill();
  }

  /**
   * @param {Scene} scene
   * @param {Camera} camera
   * @param {number[]} nodes
   */
  drawNodes({ network, plan }, camera, nodes) {
    const shades = plan?.potentials?.shades;
    for (const node of nodes) {
      const { x, y } = camera.toScreen(network.point(node));
      const colour = shades && this.ramp.subarray(4 * shades[node], 4 * shades[node] + 3);
      this.context.beginPath();
      this.context.arc(x, y, network.streets ? 2 : 4, 0, 2 * Math.PI);
      this.fillRimmed(colour ? `rgb(${colour.join()})` : this.colours.road, 1);
      this.space.mark({ x, y }, 4, 4, network.streets ? AVOID : NODE);
    }
  }

  /**
   * @param {Place} place
   * @param {Network} network
   * @param {Camera} camera
   */
  drawPlace(place, network, camera) {
    const { context } = this;
    const at = place.point && camera.toScreen(place.point);
    if (!at || !camera.sees(at)) return [];
    const node = place.node === null ? -1 : network.nodes.find(place.node);
    if (node >= 0) this.stroke([at, camera.toScreen(network.point(node))], 1.5, place.side);
    const radius = MARKER_RADIUS, half = radius - 2;
    context.beginPath();
    if (place.side === "supply") context.arc(at.x, at.y, radius, 0, 2 * Math.PI);
    else context.rect(at.x - half - 1, at.y - half - 1, 2 * half + 2, 2 * half + 2);
    this.fillRimmed(this.colours[place.side], 2);
    context.font = "bold 11px system-ui, sans-serif";
    context.fillStyle = this.colours["on-tag"];
    context.fillText(place.tag, at.x, at.y + 0.5);
    this.space.mark(at, radius, radius, FORBID);
    return [{ place, at }];
  }

  /**
   * Writes beside a point, if there is room.
   * @param {string} text
   * @param {Point} at
   * @param {number} gap
   * @param {string} font
   * @param {string} colour
   * @param {number} limit how much it may cover
   */
  label(text, at, gap, font, colour, limit = FORBID) {
    const { context } = this;
    context.font = `${font} system-ui, sans-serif`;
    const room = this.space.claim(at, gap, context.measureText(text).width, limit);
    if (!room) return;
    context.lineWidth = 3.5;
    context.strokeStyle = this.colours.ground;
    context.strokeText(text, room.x, room.y);
    context.fillStyle = this.colours[colour];
    context.fillText(text, room.x, room.y);
  }
}

/**
 * The nodes on screen, or none if they are too many to tell apart.
 * @param {Network} network
 * @param {Camera} camera
 */
function visibleNodes({ x, y, nodes }, camera) {
  const { left, top } = camera;
  const { x: right, y: bottom } = camera.toWorld({ x: camera.width, y: camera.height });
  const visible = [];
  for (let v = 0; v < nodes.count; v++) {
    if (x[v] < left || x[v] > right || y[v] < top || y[v] > bottom) continue;
    if (visible.push(v) > MOST_NODES) return [];
  }
  return visible;
}

/**
 * A line on screen, without the vertices that are too close together to matter.
 * @param {Network} network
 * @param {number[]} vertices
 * @param {Camera} camera
 */
function trace(network, vertices, camera) {
  /** @type {Point[]} */
  const line = [];
  vertices.forEach((vertex, i) => {
    const at = camera.toScreen(network.point(vertex)), last = line[line.length - 1];
    const near = last && Math.abs(at.x - last.x) + Math.abs(at.y - last.y) < 2.5;
    if (!near || i === vertices.length - 1) line.push(at);
  });
  return line;
}

/**
 * Evenly spaced places for arrows on the visible part of a line.
 * @param {Point[]} line
 * @param {Camera} camera
 */
function spreadAlong(line, camera) {
  const lengths = line.slice(1).map(({ x, y }, i) => Math.hypot(x - line[i].x, y - line[i].y));
  const total = lengths.reduce((sum, length) => sum + length, 0);
  if (total < 3.5 * MARKER_RADIUS) return [];
  const spacing = total / Math.min(Math.ceil(total / ARROW_SPACING), 2000);
  const arrows = [];
  for (let i = 0, ahead = spacing / 2; i < lengths.length; ahead -= lengths[i++]) {
    const dx = line[i + 1].x - line[i].x, dy = line[i + 1].y - line[i].y;
    for (; ahead < lengths[i]; ahead += spacing) {
      const share = ahead / lengths[i];
      // A short piece of a winding road may point anywhere; its surroundings show the way.
      const reach = lengths[i] < 8 ? 2 : 0;
      const back = line[Math.max(i - reach, 0)], on = line[Math.min(i + 1 + reach, lengths.length)];
      const arrow = { x: line[i].x + share * dx, y: line[i].y + share * dy,
                      angle: Math.atan2(on.y - back.y, on.x - back.x) };
      if (camera.sees(arrow)) arrows.push(arrow);
    }
  }
  return arrows;
}

/**
 * Where edges are long enough to tell apart, arrows keep clear of the nodes between them.
 * @param {Point[]} line
 * @param {Camera} camera
 */
function placeArrows(line, camera) {
  const pieces = line.slice(1).map((end, i) => [line[i], end]);
  const distinct = pieces.every(([a, b]) => Math.hypot(a.x - b.x, a.y - b.y) > LONG_EDGE);
  const between = distinct ? pieces.flatMap((piece) => spreadAlong(piece, camera)) : [];
  return between.length ? between : spreadAlong(line, camera);
}

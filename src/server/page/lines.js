// Lines on screen, and the places along them for arrows and signs.

/**
 * @typedef {import("./camera.js").Camera} Camera
 * @typedef {import("./network.js").Network} Network
 * @typedef {import("./network.js").Point} Point
 */

const ARROW_SPACING = 110;
const SHORTEST_WITH_ARROW = 35;
const LONG_EDGE = 15;

/**
 * A line on screen, without the vertices that are too close together to matter.
 * @param {Network} network
 * @param {number[]} vertices
 * @param {Camera} camera
 */
export function trace(network, vertices, camera) {
  /** @type {Point[]} */
  const line = [];
  vertices.forEach((vertex, i) => {
    const at = camera.toScreen(network.point(vertex)), last = line[line.length - 1];
    const near = last && Math.abs(at.x - last.x) + Math.abs(at.y - last.y) < 2.5;
    if (!near || i === vertices.length - 1) line.push(at);
  });
  return line;
}

/** @param {Point[]} line */
function lengthsOf(line) {
  return line.slice(1).map(({ x, y }, i) => Math.hypot(x - line[i].x, y - line[i].y));
}

/**
 * Evenly spaced places for arrows on the visible part of a line.
 * @param {Point[]} line
 * @param {Camera} camera
 */
function spreadAlong(line, camera) {
  const lengths = lengthsOf(line);
  const total = lengths.reduce((sum, length) => sum + length, 0);
  if (total < SHORTEST_WITH_ARROW) return [];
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
export function placeArrows(line, camera) {
  const pieces = line.slice(1).map((end, i) => [line[i], end]);
  const distinct = pieces.every(([a, b]) => Math.hypot(a.x - b.x, a.y - b.y) > LONG_EDGE);
  const between = distinct ? pieces.flatMap((piece) => spreadAlong(piece, camera)) : [];
  return between.length ? between : spreadAlong(line, camera);
}

/**
 * The point half way along a line of at least one point.
 * @param {Point[]} line
 * @returns {Point}
 */
export function middleOf(line) {
  const lengths = lengthsOf(line);
  let ahead = lengths.reduce((sum, length) => sum + length, 0) / 2, i = 0;
  while (i < lengths.length - 1 && ahead > lengths[i]) ahead -= lengths[i++];
  const { x, y } = line[i], end = line[i + 1] ?? line[i], share = ahead / lengths[i] || 0;
  return { x: x + share * (end.x - x), y: y + share * (end.y - y) };
}

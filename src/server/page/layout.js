// Positions for nodes that have none. Distances on the page imitate hops in the graph.
import { boxAround } from "./network.js";

/**
 * @typedef {import("./network.js").Network} Network
 * @typedef {import("./slices.js").Work} Work
 * @typedef {{x: Float64Array, y: Float64Array}} Drawing positions in the order of a component
 */

const PIVOTS = 24;
const ALL_PAIRS_NODES = 400;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/**
 * Appends rows of hop counts, each from the node farthest from the pivots before it.
 * @param {Network} network
 * @param {Uint32Array} members
 * @param {Int32Array} hops -1 everywhere, before and after
 * @param {{rows: Float32Array[], pivots: number[]}} table
 * @returns {Work}
 */
function* measureHops(network, members, hops, { rows, pivots }) {
  const size = members.length;
  const queue = new Uint32Array(size);
  const toPivots = new Float32Array(size).fill(Infinity);
  for (let pivot = size - 1; rows.length < (size <= ALL_PAIRS_NODES ? size : PIVOTS); ) {
    const row = new Float32Array(size);
    rows.push(row);
    pivots.push(pivot);
    queue[0] = members[pivot];
    network.search(queue, 1, hops);
    for (let i = 0, farthest = -1; i < size; i++) {
      row[i] = hops[members[i]];
      hops[members[i]] = -1;
      toPivots[i] = Math.min(toPivots[i], row[i]);
      if (toPivots[i] > farthest) {
        farthest = toPivots[i];
        pivot = i;
      }
    }
    yield;
  }
}

/** @type {(a: ArrayLike<number>, b: ArrayLike<number>) => number} */
function dot(a, b) {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/**
 * Power iteration for the two leading eigenvectors of a small positive semidefinite matrix.
 * @param {number[][]} matrix
 * @returns {{vector: number[], value: number}[]}
 */
function leadingEigenvectors(matrix) {
  /** @type {{vector: number[], value: number}[]} */
  const found = [];
  while (found.length < 2) {
    let vector = matrix.map((_, i) => Math.sin((i + 1) * (found.length + 1) * GOLDEN_ANGLE));
    let value = 0;
    for (let round = 0; round < 2 * matrix.length; round++) {
      let next = matrix.map((row) => dot(row, vector));
      for (const earlier of found) {
        const overlap = dot(next, earlier.vector);
        next = next.map((entry, i) => entry - overlap * earlier.vector[i]);
      }
      value = Math.sqrt(dot(next, next));
      vector = next.map((entry) => entry / (value || 1));
    }
    found.push({ vector, value });
  }
  return found;
}

/**
 * Pivot MDS: projects the doubly centred squared distances on their two main axes.
 * @param {Float32Array[]} rows
 * @param {Drawing} drawing
 * @returns {Work}
 */
function* scaleClassically(rows, { x, y }) {
  const size = x.length;
  const means = new Float64Array(size);
  /** @type {Float32Array[]} */
  const centred = [];
  for (const row of rows) {
    const mean = dot(row, row) / size;
    const squares = row.map((hops) => hops * hops - mean);
    for (let i = 0; i < size; i++) means[i] += squares[i] / rows.length;
    centred.push(squares);
    yield;
  }
  for (const row of centred) for (let i = 0; i < size; i++) row[i] -= means[i];
  const products = [];
  for (const row of centred) {
    products.push(centred.map((other) => dot(row, other)));
    yield;
  }
  leadingEigenvectors(products).forEach(({ vector, value }, axis) => {
    const coordinate = axis ? y : x;
    const weight = value > 0 ? value ** -0.25 : 0;
    centred.forEach((row, p) => {
      for (let i = 0; i < size; i++) coordinate[i] += weight * vector[p] * row[i];
    });
  });
}

/**
 * Makes a hop one unit long, and parts the nodes that every pivot sees alike.
 * @param {Float32Array} row the hops from `pivot`
 * @param {number} pivot
 * @param {Drawing} drawing
 */
function rescaleAndPart(row, pivot, { x, y }) {
  let drawn = 0, wanted = 0;
  for (let i = 0; i < x.length; i++) {
    drawn += Math.hypot(x[i] - x[pivot], y[i] - y[pivot]);
    wanted += row[i];
  }
  const scale = drawn > 0 ? wanted / drawn : 0;
  for (let i = 0; i < x.length; i++) {
    const radius = 0.35 * Math.sqrt((i * Math.SQRT2) % 1);
    x[i] = x[i] * scale + radius * Math.cos(i * GOLDEN_ANGLE);
    y[i] = y[i] * scale + radius * Math.sin(i * GOLDEN_ANGLE);
  }
}

/**
 * One round of stress majorisation: each node goes where the others would have it, by 1 / hops².
 * @param {{rows: Float32Array[], pivots: number[]}} table with a row for every node
 * @param {Drawing} drawing
 */
function relax({ rows, pivots }, { x, y }) {
  rows.forEach((row, p) => {
    const v = pivots[p];
    let sumX = 0, sumY = 0, weights = 0;
    for (let w = 0; w < x.length; w++) {
      if (w === v) continue;
      const dx = x[v] - x[w], dy = y[v] - y[w];
      const stretch = row[w] / (Math.sqrt(dx * dx + dy * dy) || 1);
      const weight = 1 / (row[w] * row[w]);
      sumX += weight * (x[w] + stretch * dx);
      sumY += weight * (y[w] + stretch * dy);
      weights += weight;
    }
    x[v] = sumX / weights;
    y[v] = sumY / weights;
  });
}

/**
 * @param {Network} network
 * @param {Uint32Array} members
 * @param {Int32Array} hops
 * @param {Drawing} drawing
 * @returns {Work}
 */
function* drawComponent(network, members, hops, drawing) {
  if (members.length <= 2) {
    drawing.x[members.length - 1] = members.length - 1;
    return;
  }
  /** @type {{rows: Float32Array[], pivots: number[]}} */
  const table = { rows: [], pivots: [] };
  yield* measureHops(network, members, hops, table);
  yield* scaleClassically(table.rows.slice(0, PIVOTS), drawing);
  rescaleAndPart(table.rows[0], table.pivots[0], drawing);
  for (let round = 0; round < 60 && members.length <= ALL_PAIRS_NODES; round++) {
    relax(table, drawing);
    yield;
  }
}

/**
 * Draws each component, and sets them in rows below whatever has a position.
 * @param {Network} network
 * @param {Uint32Array[]} components
 * @returns {Work}
 */
function* drawComponents(network, components) {
  const hops = new Int32Array(network.nodes.count).fill(-1);
  const tiles = [];
  let area = 0, widest = 0;
  for (const members of components) {
    const drawing = { x: new Float64Array(members.length), y: new Float64Array(members.length) };
    yield* drawComponent(network, members, hops, drawing);
    const box = boxAround(drawing.x, drawing.y);
    // Many nodes within a few hops need more room than the hops would give them.
    const across = box.right - box.left, down = box.bottom - box.top;
    const stretch = Math.max(Math.sqrt(members.length) / Math.max(across, down, 1), 1);
    const width = stretch * across + 1, height = stretch * down + 1;
    tiles.push({ members, drawing, box, stretch, width, height });
    area += width * height;
    widest = Math.max(widest, width);
  }
  const unit = network.meanEdgeLength(), taken = boxAround(network.x, network.y);
  const rowWidth = Math.max(widest, Math.sqrt(area), (taken.right - taken.left) / unit);
  let left = 0, top = 1, rowHeight = 0;
  for (const { members, drawing, box, stretch, width, height } of tiles) {
    if (left + width > rowWidth) [left, top, rowHeight] = [0, top + rowHeight, 0];
    members.forEach((v, i) => {
      network.x[v] = taken.left + unit * (left + stretch * (drawing.x[i] - box.left));
      network.y[v] = taken.bottom + unit * (top + stretch * (drawing.y[i] - box.top));
    });
    left += width;
    rowHeight = Math.max(rowHeight, height);
  }
}

/**
 * Puts each node without a position beside its neighbours that have one.
 * @param {Network} network
 */
function placeBesideNeighbours(network) {
  const { x, y, incident, incidentFirst } = network;
  const queue = new Uint32Array(network.nodes.count);
  let known = 0;
  for (let v = 0; v < queue.length; v++) if (!Number.isNaN(x[v])) queue[known++] = v;
  const reached = network.search(queue, known, new Int32Array(queue.length).fill(-1));
  const offset = network.meanEdgeLength() / 3;
  for (const v of queue.subarray(known, reached)) {
    let sumX = 0, sumY = 0, count = 0;
    for (const edge of incident.subarray(incidentFirst[v], incidentFirst[v + 1])) {
      const w = network.otherEnd(edge, v);
      if (Number.isNaN(x[w])) continue;
      sumX += x[w];
      sumY += y[w];
      count++;
    }
    x[v] = sumX / count + offset * Math.cos(v * GOLDEN_ANGLE);
    y[v] = sumY / count + offset * Math.sin(v * GOLDEN_ANGLE);
  }
}

/** @param {Network} network */
export function countUnplaced(network) {
  let count = 0;
  for (let v = 0; v < network.nodes.count; v++) if (Number.isNaN(network.x[v])) count++;
  return count;
}

/**
 * Gives every node a position, and keeps those that the graph came with.
 * @param {Network} network
 * @returns {Work}
 */
export function* layOut(network) {
  placeBesideNeighbours(network);
  yield;
  const adrift = network.components().filter((members) => Number.isNaN(network.x[members[0]]));
  yield* drawComponents(network, adrift);
}

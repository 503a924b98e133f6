// A first request for any graph: a few places spread over its largest component.
import { distance } from "./gestures.js";
import { whereAt } from "./places.js";

/** Supply is positive. Every prefix of two or more has both sides, for graphs of a few nodes. */
const AMOUNTS = [50, -30, -25, 40, -20, -15, 30, -20, -10];
const CANDIDATES = 6;

/**
 * @param {import("./network.js").Network} network
 * @param {number} seed the same one gives the same example
 * @returns {{side: import("./places.js").Side, where: import("./places.js").Where,
 *            amount: number}[]}
 */
export function example(network, seed) {
  const [members = new Uint32Array()] = network.components();
  let state = seed;
  const draw = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * members.length);
  };
  /** @type {number[]} */
  const chosen = [];
  /** @param {number} node */
  const clearance = (node) => (
    Math.min(...chosen.map((other) => distance(network.point(node), network.point(other)))));
  const count = Math.min(AMOUNTS.length, members.length, 2 + (members.length >> 2));
  while (chosen.length < count) {
    const candidates = Array.from({ length: CANDIDATES }, () => members[draw()]);
    const [best] = candidates.filter((node) => !chosen.includes(node))
      .sort((a, b) => clearance(b) - clearance(a));
    if (best !== undefined) chosen.push(best);
  }
  return chosen.map((node, i) => ({
    side: AMOUNTS[i] > 0 ? "supply" : "demand",
    where: (network.streets && whereAt(network, network.point(node)))
      || { node: network.nodes.at(node) },
    amount: Math.abs(AMOUNTS[i]),
  }));
}

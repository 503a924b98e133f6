// What the browser keeps over a reload, for each graph. It may refuse, or give back anything.
import { say } from "./dom.js";

/**
 * @typedef {import("./places.js").Entry} Entry
 * @typedef {import("./closures.js").Closure} Closure
 * @typedef {{places: Entry[], doubts: {supply: string[], demand: string[]}, closures: Closure[],
 *            balance: string}} Kept
 */

/** @param {string} graph its fingerprint */
const keyFor = (graph) => `transshipd plan ${location.pathname} ${graph}`;

/** @param {unknown} value */
const isText = (value) => typeof value === "string";

/** @param {any} value */
const isAmount = (value) => Number.isFinite(value) && value >= 0;

/** @type {(list: unknown, test: (item: any) => boolean) => boolean} */
const isListOf = (list, test) => Array.isArray(list) && list.every(test);

/** @param {any} entry */
function isEntry({ side, where, amount, label, price }) {
  const fields = Object.keys(where).sort().join();
  const placed = fields === "node" ? isText(where.node)
    : fields === "lat,lon" && Number.isFinite(where.lon) && Number.isFinite(where.lat);
  return placed && ["supply", "demand"].includes(side) && isAmount(amount)
    && (label === undefined || isText(label)) && (price === undefined || Number.isFinite(price));
}

/** @param {any} closure */
function isClosure({ edges, from, to, capacity = 0 }) {
  return isListOf(edges, isText) && isText(from) && isText(to) && isAmount(capacity);
}

/**
 * @param {string} graph
 * @returns {Kept | null}
 */
export function recall(graph) {
  try {
    const kept = JSON.parse(localStorage.getItem(keyFor(graph)) ?? "");
    const sound = isListOf(kept.places, isEntry) && isListOf(kept.closures, isClosure)
      && isListOf(kept.doubts.supply, isText) && isListOf(kept.doubts.demand, isText);
    return sound ? kept : null;
  } catch {
    return null;
  }
}

/**
 * @param {string} graph
 * @param {Kept} kept
 */
export function keep(graph, kept) {
  try {
    // If the new state does not fit, the old one must not come back in its place.
    localStorage.removeItem(keyFor(graph));
    localStorage.setItem(keyFor(graph), JSON.stringify(kept));
    say("storage-note", "");
  } catch {
    say("storage-note", "The browser will not store these places, so a reload loses them.");
  }
}

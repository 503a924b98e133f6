// The places of supply and demand, and their lists in the request panel.
import { byId, element, formatNumber, say, typed } from "./dom.js";
import { latitude, metresPerUnit, project } from "./network.js";

/**
 * @typedef {import("./network.js").Network} Network
 * @typedef {import("./network.js").Point} Point
 * @typedef {"supply" | "demand"} Side
 * @typedef {{node: string} | {lon: number, lat: number}} Where as a request writes it
 *
 * @typedef {object} Place
 * @property {Side} side
 * @property {Where} where
 * @property {number} amount
 * @property {string} tag a letter for supply, a number for demand
 * @property {Point | null} point in the world; null if the map does not show it
 * @property {string | null} node null until the server has snapped the position
 * @property {string} leftover such as "5 unused", from the last answer
 * @property {HTMLElement} row
 */

/** @type {Side[]} */
export const SIDES = ["supply", "demand"];
const LEFTOVER = { supply: "unused", demand: "unmet" };
const USUAL_AMOUNT = 10;
/** Well inside the default of `max_snap_m`. */
const REACH_METRES = 500;
const POSITION = /^\s*(-?\d+(?:\.\d+)?)\s*[,\s]\s*(-?\d+(?:\.\d+)?)\s*$/;

/**
 * What a click means. On a street map it is a position, because the server's snapping avoids the
 * islands and one-way traps that the nearest node may lie in.
 * @param {Network} network
 * @param {Point} point
 * @returns {Where | null}
 */
export function whereAt(network, point) {
  const { node, distance } = network.nearest(point);
  if (node < 0) return null;
  if (!network.streets) return { node: network.nodes.at(node) };
  const nearest = network.point(node);
  const { x, y } = distance * metresPerUnit(nearest.y) > REACH_METRES ? nearest : point;
  return { lon: Number(x.toFixed(5)), lat: Number(latitude(y).toFixed(5)) };
}

/** @param {Where} where */
function nameOf(where) {
  return "node" in where ? where.node : `${where.lon}, ${where.lat}`;
}

/**
 * A to Z, then AA.
 * @param {number} index
 */
function letters(index) {
  let tag = "";
  for (let rest = index; rest >= 0; rest = Math.floor(rest / 26) - 1) {
    tag = String.fromCharCode(65 + (rest % 26)) + tag;
  }
  return tag;
}

export class Places {
  /**
   * @param {() => void} changed
   * @param {(point: Point, always: boolean) => void} reveal
   */
  constructor(changed, reveal) {
    this.changed = changed;
    this.reveal = reveal;
    /** @type {Place[]} */
    this.all = [];
    /** @type {Network | null} */
    this.network = null;
    const input = typed("add-name", HTMLInputElement);
    input.oninput = () => this.suggest(input.value);
    byId("add").addEventListener("submit", (event) => {
      event.preventDefault();
      const side = event.submitter?.getAttribute("value") === "demand" ? "demand" : "supply";
      if (this.addByName(side, input.value)) input.value = "";
    });
  }

  /** @param {Side} side */
  on(side) {
    return this.all.filter((place) => place.side === side);
  }

  /** @param {Side} side */
  total(side) {
    return this.on(side).reduce((sum, { amount }) => sum + amount, 0);
  }

  /**
   * Keeps every place, even one that the network lacks: the server will say what is wrong with it.
   * @param {Network | null} network
   */
  useNetwork(network) {
    this.network = network;
    typed("add-name", HTMLInputElement).placeholder =
      network?.geographic ? "Node id, or longitude, latitude" : "Node id";
    this.suggest("");
    this.list();
  }

  /** @param {{side: Side, where: Where, amount: number}[]} entries */
  replace(entries) {
    this.all = entries.map((entry) => (
      { ...entry, tag: "", point: null, node: null, leftover: "", row: element("li", "") }));
    this.list();
    this.changed();
  }

  /**
   * A new place takes what its side is short of, so that totals tend to balance.
   * @param {Side} side
   * @param {Where} where
   */
  add(side, where) {
    const same = this.on(side).find((place) => nameOf(place.where) === nameOf(where));
    if (same) {
      this.edit(same);
      return same;
    }
    const short = this.total(side === "supply" ? "demand" : "supply") - this.total(side);
    const amount = short > 1e-9 * this.total(side) ? Number(short.toPrecision(15)) : USUAL_AMOUNT;
    this.replace([...this.all, { side, where, amount }]);
    return this.all[this.all.length - 1];
  }

  /** @param {Place} place */
  remove(place) {
    this.replace(this.all.filter((other) => other !== place));
  }

  /**
   * @param {Place} place
   * @param {Where} where
   */
  move(place, where) {
    place.where = where;
    this.replace(this.all);
  }

  /** @param {Place} place */
  edit(place) {
    const input = place.row.querySelector("input");
    // The press that led here would otherwise take the focus back.
    setTimeout(() => {
      input?.focus();
      input?.select();
    });
  }

  /**
   * @param {Side} side
   * @param {string} text
   * @returns {boolean} whether it names a place
   */
  addByName(side, text) {
    const { network } = this;
    const node = [text, text.trim()].find((id) => !network || network.nodes.find(id) >= 0);
    const position = network?.geographic ? POSITION.exec(text) : null;
    const where = node !== undefined ? { node }
      : position && { lon: Number(position[1]), lat: Number(position[2]) };
    say("add-error", where ? "" : `No node has the id “${text}”. Ids are matched exactly.`);
    const point = where && this.add(side, where).point;
    if (point) this.reveal(point, false);
    return Boolean(where);
  }

  /** @param {string} text */
  suggest(text) {
    const wanted = text.toLowerCase();
    const options = [];
    for (const id of this.network?.nodes.listed ?? []) {
      if (id.toLowerCase().includes(wanted) && options.push(new Option("", id)) === 50) break;
    }
    byId("suggestions").replaceChildren(...options);
    say("add-error", "");
  }

  /** @param {Where} where */
  locate(where) {
    const { network } = this;
    if (!("node" in where)) return network?.geographic ? project(where.lon, where.lat) : null;
    const node = network?.nodes.find(where.node) ?? -1;
    return network && node >= 0 ? network.point(node) : null;
  }

  list() {
    for (const side of SIDES) {
      byId(side).replaceChildren(...this.on(side).map((place, index) => {
        place.tag = side === "supply" ? letters(index) : String(index + 1);
        place.point = this.locate(place.where);
        place.node = "node" in place.where ? place.where.node : null;
        return (place.row = this.makeRow(place));
      }));
    }
    this.showTotals();
  }

  showTotals() {
    for (const side of SIDES) say(`${side}-total`, `total ${formatNumber(this.total(side))}`);
  }

  /** @param {Place} place */
  makeRow(place) {
    const name = nameOf(place.where);
    const show = element("button", "name", element("bdi", "", name));
    show.title = name;
    show.onclick = () => place.point && this.reveal(place.point, true);
    const amount = element("input", "");
    Object.assign(amount, { type: "number", min: "0", step: "any", required: true });
    amount.value = String(place.amount);
    amount.setAttribute("aria-label", `Amount of ${place.side} at ${name}`);
    amount.oninput = () => {
      if (!amount.validity.valid) return;
      place.amount = amount.valueAsNumber;
      this.showTotals();
      this.changed();
    };
    amount.onblur = () => (amount.value = String(place.amount));
    const remove = element("button", "remove", "×");
    remove.setAttribute("aria-label", `Remove ${place.side} at ${name}`);
    remove.onclick = () => {
      const index = this.on(place.side).indexOf(place);
      this.remove(place);
      // The focus would otherwise fall back to the top of the page.
      const rest = this.on(place.side), next = rest[index] ?? rest[index - 1];
      (next?.row.querySelector("button") ?? byId("example")).focus();
    };
    return element("li", "", element("span", `tag ${place.side}`, place.tag), show, amount, remove,
                   element("small", ""));
  }

  /** @param {unknown} pointer of a problem document, into the request */
  pointedAt(pointer) {
    const [, name, index] = String(pointer).split("/");
    const side = SIDES.find((candidate) => candidate === name);
    return side && this.on(side)[Number(index)];
  }

  /**
   * Notes under each place what the server made of it.
   * @param {import("./client.js").Answer | null} answer
   * @param {Record<string, unknown>} problem its `nodes` and `pointer` mark the places at fault
   */
  annotate(answer, { nodes, pointer }) {
    const culprit = this.pointedAt(pointer);
    for (const side of SIDES) {
      const leftOver = side === "supply" ? answer?.unused_supply : answer?.unmet_demand;
      const left = new Map(Object.entries(leftOver ?? {}));
      for (const place of this.on(side)) {
        const { where } = place;
        const snap = "lon" in where
          && answer?.snapped?.find(({ lon, lat }) => lon === where.lon && lat === where.lat);
        if (snap) place.node = snap.node;
        // Places on one node share what is left there.
        const node = place.node ?? "", rest = Math.min(left.get(node) ?? 0, place.amount);
        left.set(node, (left.get(node) ?? 0) - rest);
        place.leftover = rest ? `${formatNumber(rest)} ${LEFTOVER[side]}` : "";
        const notes = place.leftover ? [place.leftover] : [];
        if (snap && snap.distance_m >= 100) {
          notes.push(`${formatNumber(snap.distance_m, 2)} m from its node`);
        }
        place.row.lastElementChild?.replaceChildren(notes.join(" · "));
        place.row.classList.toggle("blamed", culprit ? place === culprit
          : Array.isArray(nodes) && nodes.includes(place.node));
      }
    }
  }
}

// The answer's tables: shipments, and full edges and nodes. A row points at its place on the map.
import { byId, element, formatNumber, say } from "./dom.js";
import { verticesOf } from "./marks.js";

/**
 * @typedef {import("./client.js").Answer} Answer
 * @typedef {import("./map.js").MapView} MapView
 * @typedef {import("./places.js").Place} Place
 */

/** More would slow every answer down, and a spreadsheet suits them better. */
const MOST_ROWS = 300;

/**
 * @param {MapView} map
 * @param {() => number[]} vertices
 * @param {HTMLElement[]} cells
 * @param {number[]} figures
 */
function pointingRow(map, vertices, cells, figures) {
  const row = element("tr", "", ...cells,
                      ...figures.map((figure) => element("td", "", formatNumber(figure, 5))));
  row.tabIndex = 0;
  row.onpointerenter = row.onfocus = () => map.highlight(vertices(), false);
  row.onpointerleave = row.onblur = () => map.highlight([], false);
  row.onclick = () => map.highlight(vertices(), true);
  row.onkeydown = ({ key }) => {
    if (key === "Enter") map.highlight(vertices(), true);
  };
  return row;
}

/**
 * @template T
 * @param {string} id
 * @param {T[]} items
 * @param {(item: T) => HTMLElement} makeRow
 */
function fill(id, items, makeRow) {
  byId(id).replaceChildren(...items.slice(0, MOST_ROWS).map(makeRow));
  const more = items.length > MOST_ROWS;
  say(`${id}-more`, more ? `The first ${MOST_ROWS} of ${formatNumber(items.length)}.` : "");
}

/**
 * @param {string} node
 * @param {string} [label]
 * @param {Place[]} places of one side
 */
function endCell(node, label = undefined, places = []) {
  const tags = places.filter((place) => place.node === node && place.label === label).slice(0, 3)
    .map(({ side, tag }) => element("span", `tag ${side}`, tag));
  const cell = element("td", "", ...tags, element("bdi", "", label ?? node));
  cell.title = label === undefined ? node : `${label} at ${node}`;
  return cell;
}

/**
 * @param {Answer} answer
 * @param {import("./places.js").Places} places
 * @param {MapView} map
 */
export function showTables({ shipments = [], bottlenecks = [] }, places, map) {
  const supply = places.on("supply"), demand = places.on("demand"), { network } = places;
  fill("shipments", [...shipments].sort((a, b) => b.amount - a.amount), (shipment) => {
    const { from, to, path } = shipment;
    const ends = from === to && path.length > 1
      ? [endCell(from), element("td", "hint", "round a cycle")]
      : [endCell(from, shipment.from_id, supply), endCell(to, shipment.to_id, demand)];
    return pointingRow(map, () => map.plan?.route(path) ?? [], ends,
                       [shipment.amount, shipment.cost]);
  });
  byId("full").hidden = !bottlenecks.length;
  fill("bottlenecks", bottlenecks, (item) => {
    const ends = "node" in item ? [element("td", "hint", "all ways"), endCell(item.node)]
                                : [endCell(item.from), endCell(item.to)];
    return pointingRow(map, () => (network ? verticesOf(network, item) : []), ends,
                       [item.capacity, item.price]);
  });
}

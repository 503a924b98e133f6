// What the page says of the graph itself: its size, how it was read, and its unit of cost.
import { byId, counted, element, say, typed } from "./dom.js";

/**
 * @typedef {object} GraphInfo as GET /v1/graph gives it
 * @property {string} graph
 * @property {number} nodes
 * @property {number} edges
 * @property {string | null} coordinates
 * @property {string[]} warnings
 * @property {Record<string, string | Record<string, string>>} [read_as]
 */

/**
 * Each fact as a name and a value, with those of nested objects among the others.
 * @param {GraphInfo} info
 * @returns {[string, string][]}
 */
function factsOf({ read_as: facts = {} }) {
  return Object.entries(facts).flatMap(([name, value]) => (
    typeof value === "string" ? [[name, value]] : Object.entries(value)));
}

/**
 * A plan's cost is a sum of amounts times costs, so it is in their unit only if that is money.
 * @param {Map<string, string>} facts
 */
function unitOfPlan(facts) {
  const unit = facts.get("cost_unit") ?? facts.get("cost") ?? "";
  if (/\p{Sc}|^[A-Z]{3}$/u.test(unit) && facts.has("cost_unit")) return `in ${unit}`;
  return unit && unit.toLowerCase() !== "cost" ? `in ${unit} × amount` : "";
}

/** @param {GraphInfo} info */
export function showGraphInfo(info) {
  const facts = factsOf(info);
  say("graph-summary", [counted(info.nodes, "node"), counted(info.edges, "edge"),
                        `graph ${info.graph}`].join(" · "));
  say("unit", unitOfPlan(new Map(facts)));
  byId("read-as").replaceChildren(...facts.flatMap(([name, value]) => (
    [element("dt", "", name.replaceAll("_", " ")), element("dd", "", element("bdi", "", value))])));
  byId("graph-warnings").replaceChildren(...info.warnings.map((text) => element("li", "", text)));
  byId("about").hidden = !facts.length && !info.warnings.length;
  const geojson = typed("save-geojson", HTMLButtonElement);
  geojson.disabled = !info.coordinates;
  geojson.title = info.coordinates ? "The flows as lines" : "The graph has no coordinates";
}

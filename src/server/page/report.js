// The answer panel: figures, shipments and problems.
import { byId, counted, element, formatNumber, say } from "./dom.js";
import { showConvergence } from "./plot.js";

/**
 * @typedef {import("./client.js").Answer} Answer
 * @typedef {import("./places.js").Place} Place
 */

const STATUSES = new Map([
  ["optimal", "Proven optimal"],
  ["within_epsilon", "Proven within epsilon"],
  ["timeout", "Best found in time"],
  ["precision_limited", "Limited by precision"],
]);
const MOST_LISTED = 20;

/**
 * @param {"empty" | "solved" | "problem"} state
 * @param {string} status
 */
function enter(state, status = "", good = false) {
  byId("answer").dataset.state = state;
  byId("answer").setAttribute("aria-busy", "false");
  byId("status").className = good ? "good" : "";
  say("status", status);
}

export function showBusy() {
  byId("answer").setAttribute("aria-busy", "true");
  byId("status").className = "";
  say("status", "Solving…");
}

export function showEmpty() {
  enter("empty");
}

/** @param {number | null} gap */
function formatGap(gap) {
  if (gap === null) return "unbounded";
  if (gap <= 0) return "0%";
  return gap < 1e-6 ? "< 0.0001%" : `${formatNumber(100 * gap, 3)}%`;
}

/** @param {Answer} answer */
function describeLeftover({ unused_supply: unused = {}, unmet_demand: unmet = {} }) {
  const parts = Object.entries({ "Unused supply": unused, "Unmet demand": unmet })
    .flatMap(([what, amounts]) => {
      const total = Object.values(amounts).reduce((sum, amount) => sum + amount, 0);
      return total > 0 ? [`${what}: ${formatNumber(total)}`] : [];
    });
  const why = parts.length === 2 ? ". No open route leads from the one to the other." : "";
  return parts.join(" · ") + why;
}

/**
 * @param {string} node
 * @param {Place[]} places of one side
 */
function endCell(node, places) {
  const tags = places.filter((place) => place.node === node)
    .map(({ side, tag }) => element("span", `tag ${side}`, tag));
  const cell = element("td", "", ...tags, element("bdi", "", node));
  cell.title = node;
  return cell;
}

/**
 * @param {Answer} answer
 * @param {import("./places.js").Places} places
 * @param {(path: string[], zoom: boolean) => void} highlight
 */
export function showAnswer(answer, places, highlight) {
  const { status, stats } = answer;
  enter("solved", STATUSES.get(status) ?? status, ["optimal", "within_epsilon"].includes(status));
  say("cost", formatNumber(answer.cost));
  say("lower-bound", formatNumber(answer.lower_bound));
  say("gap", formatGap(answer.gap));
  say("leftover", describeLeftover(answer));
  const oracle = stats.oracle && !stats.method.includes(stats.oracle) && `${stats.oracle} oracle`;
  say("stats", [stats.method, oracle,
                stats.rounds && counted(stats.rounds, "round"),
                `${formatNumber(stats.solve_ms, 2)} ms`].filter(Boolean).join(" · "));
  showConvergence(answer);

  const shipments = [...answer.shipments].sort((a, b) => b.amount - a.amount);
  byId("shipments").replaceChildren(...shipments.map(({ from, to, amount, cost, path }) => {
    const row = element("tr", "", endCell(from, places.on("supply")),
                        endCell(to, places.on("demand")),
                        element("td", "", formatNumber(amount, 5)),
                        element("td", "", formatNumber(cost, 5)));
    row.tabIndex = 0;
    row.onpointerenter = row.onfocus = () => highlight(path, false);
    row.onpointerleave = row.onblur = () => highlight([], false);
    row.onclick = () => highlight(path, true);
    row.onkeydown = ({ key }) => {
      if (key === "Enter") highlight(path, true);
    };
    return row;
  }));
}

/**
 * @param {unknown} value
 * @returns {string}
 */
function describeField(value) {
  if (typeof value === "number") return formatNumber(value);
  if (typeof value !== "object" || value === null) return String(value);
  const items = Object.entries(value).map(([key, item]) => (
    (Array.isArray(value) ? "" : `${key}: `) + describeField(item)));
  const more = items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : "";
  return items.slice(0, MOST_LISTED).join(", ") + more;
}

/**
 * @param {Record<string, unknown>} fields of a problem document
 * @param {import("./remedy.js").Remedy | null} remedy
 */
export function showProblem({ title, detail, type: _type, status: _status, ...particulars },
                            remedy) {
  enter("problem");
  say("remedy", remedy?.label ?? "");
  byId("remedy").onclick = () => {
    remedy?.apply();
    // The button is about to vanish.
    byId("answer").focus();
  };
  say("problem-title", String(title ?? "The request failed"));
  say("problem-detail", String(detail ?? ""));
  byId("problem-fields").replaceChildren(...Object.entries(particulars).flatMap(([name, value]) => (
    [element("dt", "", name.replaceAll("_", " ")), element("dd", "", describeField(value))])));
}

// The convergence plot: the cost falls and the lower bound rises until they nearly meet.
import { counted, formatNumber, formatShort, roundStep, say, typed } from "./dom.js";

const LEFT = 46, RIGHT = 294, TOP = 6, BOTTOM = 120;
const MOST_DOTS = 30;

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 */
function shape(name, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  made.textContent = text;
  return made;
}

/**
 * An axis with a few round ticks that covers `low` to `high`.
 * @param {number} low
 * @param {number} high
 */
function valueAxis(low, high) {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const pad = high - low > 1e-6 * size ? 0 : size / 100 || 1;
  const step = roundStep((high - low + 2 * pad) / 2);
  const first = Math.floor((low < 0 ? low - pad : Math.max(low - pad, 0)) / step);
  const last = Math.ceil((high + pad) / step);
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step),
    digits: String(Math.max(last, -first)).length + 1,
    /** @param {number} value */
    y: (value) => BOTTOM - ((value / step - first) / (last - first)) * (BOTTOM - TOP),
  };
}

/**
 * @param {number[][]} points
 * @param {string} className
 * @param {number} radius
 */
function series(points, className, radius) {
  const dots = points.length <= MOST_DOTS ? points : points.slice(-1);
  return [shape("polyline", { points: points.join(" "), class: className }),
          ...dots.map(([cx, cy]) => shape("circle", { cx, cy, r: radius, class: className }))];
}

/** @param {import("./client.js").Answer} answer */
export function showConvergence({ trace, cost, lower_bound, stats }) {
  const points = trace.length ? trace : [{ round: stats.rounds, cost, lower_bound }];
  const rounds = points[points.length - 1].round;
  // A bound of 0 says nothing, and would flatten the rest.
  const bounded = points.filter((point) => (
    lower_bound > 0 ? point.lower_bound > 0 : point.lower_bound !== null));
  const axis = valueAxis(bounded.reduce((low, point) => Math.min(low, point.lower_bound), cost),
                         points.reduce((high, point) => Math.max(high, point.cost ?? cost), cost));
  /** @param {number} round */
  const x = (round) => LEFT + (rounds ? round / rounds : 0.5) * (RIGHT - LEFT);
  const lower = bounded.map((point) => [x(point.round), axis.y(point.lower_bound)]);
  const upper = points.flatMap((point) => (
    point.cost === null ? [] : [[x(point.round), axis.y(point.cost)]]));
  const both = Math.min(lower.length, upper.length);
  const between = [...lower.slice(-both), ...upper.slice(-both).reverse()];
  const step = Math.max(roundStep(Math.max(rounds, 1) / 2), 1);
  const roundTicks = Array.from({ length: Math.floor(rounds / step) + 1 }, (_, i) => i * step);

  const plot = typed("plot", SVGSVGElement);
  plot.replaceChildren(
    ...axis.ticks.flatMap((value) => [
      shape("line", { x1: LEFT, x2: RIGHT, y1: axis.y(value), y2: axis.y(value) }),
      shape("text", { x: LEFT - 6, y: axis.y(value) + 3, "text-anchor": "end" },
            formatShort(value, axis.digits))]),
    ...roundTicks.map((round) => shape("text", { x: x(round), y: 135, "text-anchor": "middle" },
                                       round ? formatShort(round) : "round 0")),
    shape("polygon", { points: between.join(" ") }),
    ...series(upper, "upper", 3.5), ...series(lower, "lower", 2.2));
  plot.setAttribute("aria-label", `After ${counted(rounds, "round")} the cost is ` +
                    `${formatNumber(cost)} and the lower bound ${formatNumber(lower_bound)}.`);
  say("plot-note", rounds ? "" : "Solved without boosting rounds. Choose the method boost or mw " +
                                 "to watch the bounds close.");
}

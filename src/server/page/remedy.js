// The one change that most likely mends a refused request.
import { typed } from "./dom.js";

/** @typedef {{label: string, apply: () => void}} Remedy */

/**
 * @param {Record<string, unknown>} problem
 * @param {import("./places.js").Places} places
 * @returns {Remedy | null}
 */
export function remedyFor({ code, status, pointer, swapped }, places) {
  const place = places.pointedAt(pointer), where = place?.where;
  if (place && where && swapped && "lon" in where) {
    return { label: "Swap longitude and latitude",
             apply: () => places.move(place, { lon: where.lat, lat: where.lon }) };
  }
  if (place) return { label: "Remove that place", apply: () => places.remove(place) };
  const balance = typed("balance", HTMLSelectElement);
  if ((code === "unbalanced" || code === "infeasible") && balance.value !== "partial") {
    return { label: "Move as much as possible",
             apply: () => { balance.value = "partial"; places.changed(); } };
  }
  const potentials = typed("potentials", HTMLInputElement);
  if (code === "too_large" && potentials.checked && !potentials.disabled) {
    return { label: "Leave out the potentials", apply: () => potentials.click() };
  }
  const lasting = status === 400 || status === 413 || status === 422;
  return lasting ? null : { label: "Try again", apply: places.changed };
}

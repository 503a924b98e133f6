// A place's row in the request panel.
import { byId, element } from "./dom.js";

/**
 * @typedef {import("./places.js").Place} Place
 * @typedef {import("./places.js").Places} Places
 */

/** @param {import("./places.js").Where} where */
export function nameOf(where) {
  return "node" in where ? where.node : `${where.lon}, ${where.lat}`;
}

/**
 * A field that reports each valid number as it is typed, and goes back to the last on leaving.
 * @param {string} label
 * @param {number | undefined} value
 * @param {Partial<HTMLInputElement>} rules
 * @param {(value: number | undefined) => void} changed
 */
export function numberField(label, value, rules, changed) {
  const input = Object.assign(element("input", ""), { type: "number", step: "any" }, rules);
  input.setAttribute("aria-label", label);
  input.value = String(value ?? "");
  input.oninput = () => {
    if (input.validity.valid) changed(value = input.value ? input.valueAsNumber : undefined);
  };
  input.onblur = () => (input.value = String(value ?? ""));
  return input;
}

/**
 * @param {Place} place
 * @param {string} name
 * @param {Places} places
 */
function priceLine(place, name, places) {
  const supply = place.side === "supply", word = supply ? "Cost" : "Penalty";
  const rules = supply ? { placeholder: "0" } : { placeholder: "must", min: "0" };
  return element("label", "price", supply ? "cost of a unit" : "penalty for a unit unmet",
                 numberField(`${word} at ${name}`, place.price, rules, (price) => {
                   Object.assign(place, { price, example: false });
                   places.changed();
                 }));
}

/**
 * @param {Place} place
 * @param {Places} places
 */
export function makeRow(place, places) {
  const name = place.label ?? nameOf(place.where);
  const show = element("button", "name", element("bdi", "", name));
  if (place.label) show.append(" ", element("bdi", "hint", nameOf(place.where)));
  show.title = show.textContent ?? "";
  show.onclick = () => place.point && places.reveal(place.point, true);
  const amount = numberField(`Amount of ${place.side} at ${name}`, place.amount,
                             { min: "0", required: true }, (value) => {
                               Object.assign(place, { amount: value ?? 0, example: false });
                               places.showTotals();
                               places.changed();
                             });
  const remove = element("button", "remove", "×");
  remove.setAttribute("aria-label", `Remove ${place.side} at ${name}`);
  remove.onclick = () => {
    const index = places.on(place.side).indexOf(place);
    places.remove(place);
    // The focus would otherwise fall back to the top of the page.
    const rest = places.on(place.side), next = rest[index] ?? rest[index - 1];
    (next?.row?.querySelector("button") ?? byId("example")).focus();
  };
  return element("li", "", element("span", `tag ${place.side}`, place.tag), show, amount, remove,
                 priceLine(place, name, places), element("small", ""));
}

// The request that the page sends, and the same as a shell command.
import { hasToken } from "./client.js";
import { byId, element, say, typed } from "./dom.js";
import { SIDES } from "./places.js";

export const SOLVE_PATH = "v1/solve";
/** A longer command is shown as one piece of text, which wraps anywhere. */
const MOST_WRAPPED = 10000;

/**
 * Characters that a terminal would act on or hide are written as escapes, which JSON reads back.
 * @param {unknown} value
 */
function visibleJson(value) {
  return JSON.stringify(value).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (character) => (
    character.split("").map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
      .join("")));
}

/**
 * @param {import("./places.js").Places} places
 * @param {import("./closures.js").Closures} closures
 */
export function requestBody(places, closures) {
  const settings = new FormData(typed("settings", HTMLFormElement));
  const priced = settings.get("balance") === "priced";
  const [supply, demand] = SIDES.map((side) => (
    places.on(side).map(({ where, amount, label, price }) => ({
      ...where,
      amount,
      id: label,
      cost: side === "supply" ? price : undefined,
      penalty: side === "demand" && priced ? price : undefined,
    }))));
  const method = settings.get("method");
  return visibleJson({
    supply,
    demand,
    ...closures.fields(),
    balance: settings.get("balance"),
    epsilon: Number(settings.get("epsilon")),
    method,
    oracle: method === "mw" ? settings.get("oracle") : undefined,
    include: ["flows", "shipments", "bottlenecks", "trace",
              ...(settings.has("potentials") ? ["potentials"] : [])],
  });
}

/**
 * One word for a POSIX shell, whatever the text holds.
 * @param {string} text
 */
function quote(text) {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/**
 * The token stays out of it, since commands get pasted and screens get shared.
 * @param {string} body
 */
export function showCurl(body) {
  const url = new URL(SOLVE_PATH, location.origin + location.pathname);
  const authorization = hasToken() ? ' -H "Authorization: Bearer $TOKEN"' : "";
  const line = `curl ${quote(url.href)}${authorization} -H 'Content-Type: application/json' ` +
               `-d ${quote(body)}`;
  // The body has no spaces to wrap at.
  const pieces = line.length > MOST_WRAPPED ? [line] : line.split(/(?=,)/);
  byId("curl").replaceChildren(...pieces.flatMap((piece, i) => (
    i ? [",", element("wbr", ""), piece.slice(1)] : [piece])));
  say("copy", "Copy");
}

export async function copyCurl() {
  const line = byId("curl");
  try {
    await navigator.clipboard.writeText(line.textContent ?? "");
    say("copy", "Copied");
  } catch {
    // Plain HTTP beyond loopback has no clipboard interface.
    getSelection()?.selectAllChildren(line);
    say("copy", document.execCommand("copy") ? "Copied" : "Selected");
  }
}

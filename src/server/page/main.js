// Loads the network, and solves again whenever the request changes.
import { Problem, call } from "./client.js";
import { byId, counted, say, typed } from "./dom.js";
import { example } from "./example.js";
import { countUnplaced, layOut } from "./layout.js";
import { MapView } from "./map.js";
import { Network } from "./network.js";
import { Places, SIDES } from "./places.js";
import { Plan } from "./plan.js";
import { remedyFor } from "./remedy.js";
import { showAnswer, showBusy, showEmpty, showProblem } from "./report.js";
import { SOLVE_PATH, copyCurl, requestBody, showCurl } from "./request.js";
import { finish } from "./slices.js";

/** Long enough to gather keystrokes, too short to notice. */
const SETTLE_MS = 60;
/** Replicas that serve different graphs could send the page back and forth without end. */
const MOST_RELOADS = 3;

/** @type {Places} */
const places = new Places(requestChanged, (point, always) => map.centreOn(point, always));
const map = new MapView(places);
const settings = typed("settings", HTMLFormElement);

/** @type {Promise<void> | null} the map's download, which outlives changes to the request */
let loading = null;
let current = new AbortController();
let examples = 0;

function showExample() {
  if (places.network) places.replace(example(places.network, ++examples));
}

/** @param {Network} network */
async function completePositions(network) {
  const unplaced = countUnplaced(network);
  if (unplaced) {
    say("notice", "Laying out the network…");
    await finish(layOut(network));
  }
  const which = unplaced === network.nodes.count ? "" : ` for ${counted(unplaced, "node")}`;
  say("layout-note", unplaced ? `No coordinates${which}: laid out by connections` : "");
}

/** A map too large to send leaves the rest of the page working, with nodes picked by id. */
async function loadNetwork() {
  say("notice", "Loading the network…");
  let network = null;
  try {
    network = new Network(await call("v1/graph/map", new AbortController().signal));
    await completePositions(network);
  } catch (error) {
    if (!(error instanceof Problem) || error.fields.code !== "too_large") {
      loading = null;
      throw error;
    }
    say("layout-note", `No map, so add places by id. ${error.message}`);
  }
  say("graph-summary", network ? [counted(network.nodes.count, "node"),
                                  counted(network.edges.count, "edge"),
                                  `graph ${network.fingerprint}`].join(" · ") : "");
  typed("potentials", HTMLInputElement).disabled = !network;
  places.useNetwork(network);
  map.showNetwork(network);
  if (!examples && !places.all.length) showExample();
}

/**
 * Resolves to null if the server now has another graph than the one on the map.
 * @param {string} body
 * @param {AbortSignal} signal
 * @returns {Promise<import("./client.js").Answer | null>}
 */
async function ask(body, signal) {
  /** @param {{graph: string}} reply */
  const outdated = ({ graph }) => places.network !== null && places.network.fingerprint !== graph;
  try {
    const answer = await call(SOLVE_PATH, signal, body);
    return outdated(answer) ? null : answer;
  } catch (error) {
    const aboutGraph = error instanceof Problem && error.fields.status === 422;
    if (aboutGraph && outdated(await call("v1/graph", signal))) return null;
    throw error;
  }
}

/**
 * Resolves to null if there is nothing to solve.
 * @param {AbortSignal} signal
 */
async function solve(signal) {
  for (let reloads = 0; reloads <= MOST_RELOADS; reloads++) {
    await (loading ??= loadNetwork());
    if (signal.aborted || SIDES.some((side) => !places.on(side).length)) return null;
    const answer = await ask(requestBody(places), signal);
    if (answer) return answer;
    loading = null;
  }
  throw new Problem({ title: "The graph keeps changing",
                      detail: "The map and the answers come from different graphs. " +
                              "Do all replicas serve the same one?" });
}

/** @param {AbortSignal} signal aborted once a newer request takes over */
async function solveAndShow(signal) {
  if (signal.aborted) return;
  let answer = null, problem = null;
  try {
    answer = await solve(signal);
  } catch (error) {
    problem = error instanceof Problem ? error.fields : { detail: String(error) };
  }
  if (signal.aborted) return;
  say("notice", "");
  showCurl(requestBody(places));
  places.annotate(answer, problem ?? {});
  map.showPlan(answer && places.network && new Plan(places.network, answer));
  if (answer) showAnswer(answer, places, (path, zoom) => map.highlight(path, zoom));
  else if (problem) showProblem(problem, remedyFor(problem, places));
  else showEmpty();
}

function requestChanged() {
  current.abort();
  const { signal } = (current = new AbortController());
  byId("oracle").hidden = new FormData(settings).get("method") !== "mw";
  showCurl(requestBody(places));
  showBusy();
  map.redraw();
  setTimeout(() => solveAndShow(signal), SETTLE_MS);
}

settings.onchange = requestChanged;
byId("example").onclick = showExample;
byId("clear").onclick = () => places.replace([]);
byId("copy").onclick = copyCurl;
requestChanged();

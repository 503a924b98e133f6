// The roads that are closed for this plan, and their list in the request panel.
import { byId, counted, element, say } from "./dom.js";

/**
 * @typedef {import("./network.js").Network} Network
 * @typedef {{edges: string[], from: string, to: string}} Closure all edges drawn as one road
 */

/**
 * The edge that a closure is drawn on, or -1 unless all its edges still join its two nodes.
 * @param {Network} network
 * @param {Closure} closure
 */
function edgeOf(network, { edges, from, to }) {
  const found = edges.map((id) => network.edges.find(id));
  const start = network.nodes.find(from), end = network.nodes.find(to);
  const joins = found.every((edge) => edge >= 0 && start >= 0 && end >= 0
    && [network.from[edge], network.to[edge]].includes(start)
    && network.otherEnd(edge, start) === end);
  return joins ? found[0] ?? -1 : -1;
}

export class Closures {
  /**
   * @param {() => void} changed
   * @param {(vertices: number[], zoom: boolean) => void} highlight
   */
  constructor(changed, highlight) {
    this.changed = changed;
    this.highlight = highlight;
    /** @type {Closure[]} */
    this.all = [];
    /** @type {Network | null} */
    this.network = null;
    byId("reopen-all").onclick = () => this.reopen(this.all);
  }

  /**
   * In another graph the same id may be another road, which must not be closed in its place.
   * @param {Network | null} network
   * @param {Closure[]} closures
   */
  useNetwork(network, closures) {
    this.network = network;
    this.all = closures.filter((closure) => network && edgeOf(network, closure) >= 0);
    this.list();
    const lost = closures.length - this.all.length;
    say("closures-note", lost ? `${counted(lost, "closed road")} left the graph.` : "");
  }

  /** The vertices of each closed road. */
  lines() {
    const { network } = this;
    return network ? this.all.map((closure) => network.line(edgeOf(network, closure))) : [];
  }

  /** @param {number} edge */
  holding(edge) {
    const id = this.network?.edges.at(edge) ?? "";
    return this.all.find(({ edges }) => edges.includes(id));
  }

  /** @param {number} edge */
  toggle(edge) {
    const { network } = this, closed = this.holding(edge);
    if (!network) return;
    this.all = closed ? this.all.filter((other) => other !== closed) : [...this.all, {
      edges: network.twins(edge).map((twin) => network.edges.at(twin)),
      from: network.nodes.at(network.from[edge]),
      to: network.nodes.at(network.to[edge]),
    }];
    this.list();
    this.changed();
  }

  /** @param {Closure[]} closures */
  reopen(closures) {
    this.all = this.all.filter((closure) => !closures.includes(closure));
    this.list();
    this.changed();
    // The button that was pressed is gone.
    (byId("closures").querySelector("button") ?? byId("balance")).focus();
  }

  list() {
    const lines = this.lines();
    say("closures-note", "");
    byId("closed").hidden = !this.all.length;
    byId("closures").replaceChildren(...this.all.map((closure, index) => {
      const name = `${closure.from} – ${closure.to}`;
      const show = element("button", "name", element("bdi", "", closure.from), " – ",
                           element("bdi", "", closure.to));
      show.title = `${name}: edge ${closure.edges.join(", ")}`;
      show.onclick = () => this.highlight(lines[index], true);
      const reopen = element("button", "remove", "×");
      reopen.setAttribute("aria-label", `Reopen ${name}`);
      reopen.onclick = () => this.reopen([closure]);
      return element("li", "", element("i", "tag closed"), show, reopen);
    }));
  }
}

"""Checks answers from first principles, and finds optima with NetworkX in exact integers."""
import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

import networkx

CLOSED = math.inf
COST_UNITS = 1000  # generated costs are whole thousandths
AMOUNT_UNITS = 40  # and generated amounts whole fortieths


@dataclass
class Graph:
    """Edges are (source, target, cost, reverse cost), named by their position from 1."""
    edges: list

    def __post_init__(self):
        self.nodes = list(dict.fromkeys(end for edge in self.edges for end in edge[:2]))

    @classmethod
    def from_csv(cls, text):
        rows = [line.split(",") for line in text.splitlines()[1:]]
        return cls([(u, v, *(CLOSED if float(c) < 0 else float(c) for c in (costs[0], costs[-1])))
                    for u, v, *costs in rows])

    def save(self, path):
        rows = (f"{u},{v},{-1 if a == CLOSED else a!r},{-1 if b == CLOSED else b!r}\n"
                for u, v, a, b in self.edges)
        path.write_text("source,target,cost,reverse_cost\n" + "".join(rows))
        return path

    def changed(self, request):
        edges = list(self.edges)
        for change in request.get("edges", []):
            position, cost = int(change["edge"]) - 1, change.get("cost", CLOSED)
            u, v, *costs = self.edges[position]
            edges[position] = (u, v, *(CLOSED if c == CLOSED else cost for c in costs))
        return Graph(edges) if "edges" in request else self

    def arcs(self):
        return [arc for u, v, a, b in self.edges for arc in ((u, v, a), (v, u, b))
                if arc[2] != CLOSED]


def signed_entries(graph, request):
    for key, sign in (("supply", 1), ("demand", -1)):
        side = request.get(key, {})
        if isinstance(side, dict):
            pairs = side.items()
        elif side and isinstance(side[0], dict):
            pairs = ((str(entry["node"]), entry["amount"]) for entry in side)
        else:
            pairs = zip(graph.nodes, side)
        yield from ((node, sign * amount) for node, amount in pairs if amount)


def net_amounts(entries, normalize):
    totals = [sum(abs(x) for _, x in entries if (x > 0) == side) for side in (False, True)]
    net = defaultdict(int)
    for node, x in entries:
        net[node] += x / totals[x > 0] if normalize else x
    return net


def optimum(graph, request):
    """The least cost, or the code of the refusal."""
    entries = [(node, Fraction(round(x * AMOUNT_UNITS), AMOUNT_UNITS))
               for node, x in signed_entries(graph, request)]
    balance = request.get("balance", "strict")
    if balance == "normalize" and len({x > 0 for _, x in entries}) == 1:
        return "unbalanced"
    net = net_amounts(entries, balance == "normalize")
    if balance == "strict" and sum(net.values()):
        return "unbalanced"
    units = math.lcm(*(x.denominator for x in net.values()))
    network = networkx.MultiDiGraph()
    network.add_weighted_edges_from((u, v, round(cost * COST_UNITS))
                                    for u, v, cost in graph.changed(request).arcs() if u != v)
    # What cannot move goes through a hub, dearer than any path.
    penalty = 1 + sum(weight for _, _, weight in network.edges(data="weight"))
    network.add_node(0, demand=int(sum(net.values()) * units))
    for node, x in net.items():
        network.add_node(node, demand=int(-x * units))
        network.add_edge(*((node, 0) if x > 0 else (0, node)), capacity=int(abs(x) * units),
                         weight=penalty if x > 0 else 0)
    cost, flows = networkx.network_simplex(network)
    unused = sum(flows[node][0][0] for node, x in net.items() if x > 0)
    if unused and balance != "partial":
        return "infeasible"
    return (cost - unused * penalty) / units / COST_UNITS


class Audit:
    """What an answer to one request must satisfy."""

    def __init__(self, graph, request):
        self.graph, self.request = graph.changed(request), request
        entries = list(signed_entries(graph, request))
        normalize = request.get("balance") == "normalize"
        self.net = net_amounts(entries, normalize)
        self.whole = not normalize and all(x == int(x) for _, x in entries)
        self.slack = 0 if self.whole else 1e-14 * (2 if normalize else
                                                   sum(abs(x) for _, x in entries))

    def cost_slack(self, cost):
        """An amount's last bit may have to cross the dearest edges."""
        return 1e-9 * cost + (self.slack and self.slack * sum(c for _, _, c in self.graph.arcs()))

    def check(self, answer):
        self.slack += answer.get("residue", 0)
        served = defaultdict(int, self.net)
        for key, sign in (("unused_supply", 1), ("unmet_demand", -1)):
            assert (key in answer) == (self.request.get("balance") == "partial")
            for node, left in answer.get(key, {}).items():
                assert 0 < left <= sign * self.net[node] + self.slack
                served[node] -= sign * left
        self.check_bounds(answer)
        if "flows" in answer:
            self.check_flows(answer, served)
        if "potentials" in answer:
            self.check_potentials(answer, sum(x for x in served.values() if x > 0))
        if "shipments" in answer:
            self.check_shipments(answer, served)

    def check_bounds(self, answer):
        cost, bound = answer["cost"], answer["lower_bound"]
        assert 0 <= bound <= cost
        gap = 0 if cost == 0 else cost / bound - 1 if bound else math.inf
        assert answer["gap"] is None if gap == math.inf else abs(answer["gap"] - gap) < 1e-12
        allowed = {"optimal": 1e-9, "within_epsilon": self.request.get("epsilon", 0.01)}
        assert gap <= allowed.get(answer["status"], math.inf) + 1e-15

    def check_sent(self, loads, served):
        sent = defaultdict(int)
        for load in loads:
            assert load["amount"] > 0 and (not self.whole or isinstance(load["amount"], int))
            sent[load["from"]] += load["amount"]
            sent[load["to"]] -= load["amount"]
        assert all(abs(sent[v] - served[v]) <= self.slack for v in {*sent, *served})

    def unit_cost(self, flow):
        u, v, cost, reverse_cost = self.graph.edges[int(flow["edge"]) - 1]
        return {(u, v): cost, (v, u): reverse_cost}[flow["from"], flow["to"]]

    def check_flows(self, answer, served):
        self.check_sent(answer["flows"], served)
        trees = networkx.utils.UnionFind()
        for flow in answer["flows"]:
            assert trees[flow["from"]] != trees[flow["to"]], "the flows hold a cycle"
            trees.union(flow["from"], flow["to"])
        cost = math.fsum(flow["amount"] * self.unit_cost(flow) for flow in answer["flows"])
        assert math.isclose(cost, answer["cost"], rel_tol=1e-11)

    def check_potentials(self, answer, moved):
        potential = {node: float(p) for node, p in answer["potentials"].items()}
        assert list(potential) == self.graph.nodes
        assert all(-b <= potential[u] - potential[v] <= a for u, v, a, b in self.graph.edges)
        exact, bound = int if self.whole else float, 0
        for sign in (1, -1):
            left = moved
            for p, x in sorted((sign * potential[v], sign * x) for v, x in self.net.items()
                               if sign * x > 0):
                bound += Fraction(p) * Fraction(exact(min(x, left)))
                left -= min(x, left)
        rounding = 2 * self.slack * max((abs(potential[v]) for v in self.net), default=0)
        assert abs(max(bound, 0) - answer["lower_bound"]) <= 1e-10 * answer["cost"] + rounding

    def check_shipments(self, answer, served):
        shipments = answer["shipments"]
        self.check_sent(shipments, served)
        flows = {(flow["from"], flow["to"]): flow for flow in answer["flows"]}
        carried = defaultdict(int)
        for shipment in shipments:
            path = shipment["path"]
            assert (path[0], path[-1]) == (shipment["from"], shipment["to"])
            assert served[path[0]] > -self.slack and served[path[-1]] < self.slack
            assert path[0] in self.net and path[-1] in self.net
            steps = list(zip(path, path[1:]))
            unit_cost = math.fsum(self.unit_cost(flows[step]) for step in steps)
            assert math.isclose(shipment["cost"], shipment["amount"] * unit_cost, rel_tol=1e-12)
            for step in steps:
                carried[step] += shipment["amount"]
        assert all(abs(carried[step] - f["amount"]) <= self.slack for step, f in flows.items())
        total = math.fsum(shipment["cost"] for shipment in shipments)
        assert abs(total - answer["cost"]) <= self.cost_slack(total)

    def check_stranded(self, problem):
        """The nodes named can reach less demand than they have supply."""
        network = networkx.DiGraph((u, v) for u, v, _ in self.graph.arcs())
        network.add_nodes_from(self.graph.nodes)
        assert problem["nodes"] and all(self.net[node] > 0 for node in problem["nodes"])
        part = {v for node in problem["nodes"] for v in networkx.dfs_preorder_nodes(network, node)}
        assert sum(self.net[v] for v in part) >= problem["surplus"] - self.slack > 0


def check(graph, request, answer, expected):
    """`expected` is the optimum, or the code of a refusal."""
    audit = Audit(graph, request)
    assert answer.get("code") == (expected if isinstance(expected, str) else None)
    if expected == "infeasible":
        audit.check_stranded(answer)
    elif not isinstance(expected, str):
        audit.check(answer)
        slack = audit.cost_slack(expected)
        assert answer["lower_bound"] - slack <= expected <= answer["cost"] + slack
        if request.get("epsilon") == 0 and answer["status"] != "timeout":
            assert answer["cost"] <= expected + slack

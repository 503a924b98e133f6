"""What an answer must satisfy, given its request as a solved linear program."""
import math
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

import networkx

from linear_program import TOLERANCE, Arc, close, minimize
from random_problems import NONE, UNLIMITED


def check_cycle(program, problem):
    by_edge = defaultdict(list)
    for arc in program.arcs:
        by_edge[arc.name[0]].append(arc)
    gates = {gate.tail: gate.head for gate in program.gates if gate.most >= UNLIMITED}

    def onwards(arc):
        return gates.get(arc.head, arc.head)

    walks = [[]]
    for edge in problem["edges"]:
        walks = [walk + [arc] for walk in walks for arc in by_edge[int(edge)]
                 if arc.most >= UNLIMITED and (not walk or onwards(walk[-1]) == arc.tail)]
    assert any(onwards(walk[-1]) == walk[0].tail and sum(arc.cost for arc in walk) < -TOLERANCE
               for walk in walks), "the edges are no cycle of negative cost without a limit"


def check_cut(program, problem):
    """With every limit lifted but those that are named, the surplus still cannot move."""
    full, forced = (set(map(int, problem[key])) for key in ("edges", "forced_edges"))
    assert problem["surplus"] > 0
    assert set(problem["nodes"]) <= {e.head or e.tail for e in program.entries}
    if problem["cut_size"] > len(full) + len(forced) + len(problem["full_nodes"]):
        return
    kept = [replace(arc, least=arc.least * (arc.name[0] in forced),
                    most=arc.most if arc.name[0] in full else NONE) for arc in program.arcs]
    kept += [gate if gate.name in problem["full_nodes"] else replace(gate, most=NONE)
             for gate in program.gates] + program.entries
    junctions = program.network.nodes + [gate.tail for gate in program.gates]
    spills = [Arc(*ends, 0, 0, NONE) for v in junctions for ends in ((v, None), (None, v))]
    assert any(problem["surplus"] <= TOLERANCE + (1 + TOLERANCE) * minimize(
        kept + spills, [0] * len(kept) + side * len(junctions))
        for side in ([1, 0], [0, 1])), "the cut is not as narrow as is said"


def check(program, answer, epsilon, chance):
    if program.expected == "vast":
        assert max((flow["amount"] for flow in answer.get("flows", [])), default=0) > 1e20 \
            or abs(answer.get("cost", 0)) > 1e20, "an unlimited amount should move"
        return
    assert answer.get("code") == (program.expected if isinstance(program.expected, str) else None)
    if program.expected == "infeasible":
        check_cut(program, answer)
    elif program.expected == "unbounded":
        check_cycle(program, answer)
    elif program.expected != "unbalanced":
        Plan(program, answer, epsilon).check(chance)


class Plan:
    """What an answer that has a plan must satisfy."""

    def __init__(self, program, answer, epsilon):
        self.program, self.answer, self.epsilon = program, answer, epsilon
        self.flow = {program.name_of(flow): flow["amount"] for flow in answer["flows"]}
        assert len(self.flow) == len(answer["flows"]) and set(self.flow) <= set(program.by_name)
        self.sent, self.inflow = defaultdict(int), defaultdict(int)
        for (_, tail, head), amount in self.flow.items():
            self.sent[tail] += amount
            self.sent[head] -= amount
            self.inflow[head] += amount
        everything = program.arcs + program.gates + program.entries
        self.whole = program.balance != "normalize" and all(
            x == NONE or x == int(x) for arc in everything for x in (arc.least, arc.most))
        volume = sum([*self.flow.values(), *(e.most % UNLIMITED for e in program.entries)])
        self.slack = 0 if self.whole else 1e-12 * volume + answer.get("residue", 0)
        assert answer.get("residue", 0) <= 1e-9 * volume * (not self.whole)
        terms = [amount * program.by_name[name].cost for name, amount in self.flow.items()]
        self.carriage, self.scale = math.fsum(terms), math.fsum(map(abs, terms))

    def check(self, chance):
        self.check_bounds()
        self.check_flows()
        self.check_entries()
        self.check_potentials()
        self.check_shipments()
        self.check_bottlenecks(chance)

    def check_bounds(self):
        cost, bound, status = (self.answer[key] for key in ("cost", "lower_bound", "status"))
        best = self.program.expected
        assert bound <= cost and (bound <= best or close(bound, best, self.scale))
        assert cost >= best or close(cost, best, self.scale)
        gap = 0 if cost == bound else (cost - bound) / abs(bound) if bound else None
        assert self.answer["gap"] == gap or close(self.answer["gap"], gap)
        if status == "precision_limited":  # only a cost that cancels to nothing excuses that
            assert abs(cost) + abs(bound) <= 1e-5 * self.scale + 1e-9 and close(cost, bound)
        else:
            assert gap <= {"optimal": 1e-9, "within_epsilon": self.epsilon}[status] + 1e-15

    def check_flows(self):
        trees = networkx.utils.UnionFind()
        for arc in self.program.arcs + self.program.gates:
            is_gate = arc.name in self.program.room
            flow = self.inflow[arc.name] if is_gate else self.flow.get(arc.name, 0)
            assert arc.least - self.slack <= flow <= arc.most + self.slack, arc
            assert not self.whole or flow == int(flow)
            if arc.least + self.slack < flow < arc.most - self.slack:
                assert trees[arc.tail] != trees[arc.head], "free flows form a cycle"
                trees.union(arc.tail, arc.head)
        assert all(amount > 0 for amount in self.flow.values())

    def check_entries(self):
        """Entries that share a leftover are used in the order of their prices. An unlimited one
        makes up what its node lacks."""
        groups, given = defaultdict(list), defaultdict(int)
        for entry in sorted(self.program.entries, key=lambda entry: entry.cost):
            groups[entry.name].append(entry)
        for side in "unused_supply", "unmet_demand":
            assert all((side, key) in groups for key in self.answer.get(side, {}))
        paid, served = {"unused_supply": 0, "unmet_demand": 0}, 0
        for (side, key), group in sorted(groups.items(), key=lambda g: sum(e.most for e in g[1])):
            node, sign = group[0].head or group[0].tail, 1 if group[0].head else -1
            amount, left = sum(e.most for e in group), self.answer.get(side, {}).get(key, 0)
            used = amount - left if amount < UNLIMITED else sign * (self.sent[node] - given[node])
            assert close(left, amount - used)
            assert sum(e.least for e in group) - self.slack <= used <= amount + self.slack, key
            given[node] += sign * used
            served += used * (sign < 0)
            for entry in sorted(group, key=lambda entry: entry.least == 0):
                taken = min(max(used, 0), entry.most)
                paid[side] += entry.cost * (taken if sign > 0 else taken - entry.most)
                used -= taken
            self.scale += sum(abs(e.cost) * min(e.most, 1e3) for e in group)
        assert all(abs(self.sent[v] - given[v]) <= self.slack for v in self.program.network.nodes)
        assert self.program.served is None or close(served, self.program.served)
        assert close(self.answer.get("supply_cost", 0), paid["unused_supply"], self.scale)
        assert close(self.answer.get("penalty_cost", 0), paid["unmet_demand"], self.scale)
        assert close(self.answer["cost"], self.carriage + sum(paid.values()), self.scale)

    def gain(self, arc):
        """With what is mere rounding taken for 0."""
        _, tail, head = arc.name
        p, toll = self.answer["potentials"], self.answer.get("node_prices", {}).get(head, 0)
        gain = float(p[tail]) - float(p[head]) - toll - arc.cost
        size = abs(p[tail]) + abs(p[head]) + toll + abs(arc.cost)
        return 0 if 0 < gain <= 2 ** -48 * size else gain

    def entries_term(self):
        program, p = self.program, self.answer["potentials"]
        entries = program.entries
        if program.balance == "partial" and not is_limited(program):
            net = defaultdict(Fraction)
            for e in entries:
                net[e.head or e.tail] += Fraction(e.most if e.head else -e.most)
            entries = [Arc(*((None, v) if x > 0 else (v, None)), 0, 0, abs(x))
                       for v, x in net.items()]
        priced = [(Fraction(p[e.head] if e.head else -p[e.tail]) + Fraction(e.cost), e)
                  for e in entries]
        if program.balance != "partial":
            return sum(price * Fraction(e.most if price < -1e-12 * (1 + abs(e.cost)) else e.least)
                       - Fraction(e.cost) * Fraction(e.most) * (e.head is None)
                       for price, e in priced)
        total, on_the_spot = 0, min(
            sum(Fraction(e.most) * s for s, some in ((1, program.entries), (-1, entries))
                for e in some if (e.head is None) == is_demand) for is_demand in (False, True))
        served = Fraction(round(program.served) if self.whole else program.served) - on_the_spot
        for is_demand in False, True:
            left = served
            for price, e in sorted(priced, key=lambda pair: pair[0]):
                if (e.head is None) == is_demand:
                    total += price * min(left, Fraction(e.most))
                    left -= min(left, Fraction(e.most))
        return total

    def check_potentials(self):
        tolls = self.answer.get("node_prices", {})
        assert all(toll >= 0 and v in self.program.room for v, toll in tolls.items())
        terms = [-self.program.room[v] * toll for v, toll in tolls.items()]
        for arc in self.program.arcs:
            gain = self.gain(arc)
            assert gain <= 0 or arc.most < NONE, arc
            terms.append(-gain * (arc.most if gain > 0 else arc.least))
        bound = float(self.entries_term() + Fraction(math.fsum(terms)))
        if all(arc.cost >= 0 for arc in self.program.arcs + self.program.entries if arc.head):
            bound = max(bound, 0)
        claimed = self.answer["lower_bound"]
        assert claimed <= bound or close(claimed, bound, self.scale), f"they prove {bound}"

    def check_shipments(self):
        moved, carried, on_edges = defaultdict(int), defaultdict(int), defaultdict(int)
        for shipment in self.answer["shipments"]:
            path, amount = shipment["path"], shipment["amount"]
            assert amount > 0 and (path[0], path[-1]) == (shipment["from"], shipment["to"])
            moved[path[0]] += amount
            moved[path[-1]] -= amount
            for step in zip(path, path[1:]):
                carried[step] += amount
        for (_, tail, head), amount in self.flow.items():
            on_edges[tail, head] += amount
        for one, other in (moved, self.sent), (carried, on_edges):
            assert all(abs(one[key] - other[key]) <= self.slack for key in {*one, *other})
        total = math.fsum(shipment["cost"] for shipment in self.answer["shipments"])
        assert close(total, self.carriage, self.scale)

    def check_bottlenecks(self, chance):
        program, listed = self.program, self.answer["bottlenecks"]
        assert [b["price"] for b in listed] == sorted((b["price"] for b in listed), reverse=True)
        named = {b["node"] if "node" in b else program.name_of(b): b for b in listed}
        for arc in program.arcs + program.gates:
            is_gate = arc.name in program.room
            flow = self.inflow[arc.name] if is_gate else self.flow.get(arc.name, 0)
            if arc.name not in named:
                assert not 0 < flow == arc.most, f"{arc} is full"
                continue
            price = self.answer["node_prices"].get(arc.name, 0) if is_gate else self.gain(arc)
            assert named[arc.name]["capacity"] == arc.most <= flow + self.slack
            assert close(named[arc.name]["price"], max(price, 0))
        if named and chance.random() < 0.2:
            name = chance.choice(list(named))
            wider = [replace(arc, most=arc.most + 1) if arc.name == name else arc
                     for arc in program.arcs + program.gates]
            cost, least = (program.least_cost(wider + program.entries),
                           self.answer["lower_bound"] - named[name]["price"])
            assert cost >= least or close(cost, least, self.scale), f"a unit more at {name}"


def is_limited(program):
    """Without limits and prices, a partial balance nets the entries on each node."""
    request = program.request
    return ("network" in request or "nodes" in request
            or any("cost" in entry for entry in request["supply"])
            or any(change.keys() & {"capacity", "minimum"} or change.get("cost", 0) < 0
                   for change in request.get("edges", []))
            or any(e.cost < 0 or e.minimum or min(e.capacity, e.reverse_capacity) < NONE
                   for e in program.network.edges))

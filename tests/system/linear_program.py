"""A request as a linear program for HiGHS."""
import math
from dataclasses import dataclass, replace

import numpy
import scipy.sparse
from scipy.optimize import linprog

from random_problems import NONE, UNLIMITED, changed

TOLERANCE = 1e-7  # HiGHS's own


@dataclass
class Arc:
    """A variable: an open direction, the way through a limited node, or an entry, which has None
    for one of its ends."""
    tail: object
    head: object
    cost: float
    least: float
    most: float
    name: object = None


def minimize(arcs, costs=None, served=None):
    """The least cost of a circulation, with UNLIMITED taken for no limit: None if there is none,
    and -inf if there is no least. `served` fixes the total that leaves as demand."""
    if not arcs:
        return 0
    rows, cells = {None: 0}, []
    for column, arc in enumerate(arcs):
        cells += [(rows.setdefault(end, len(rows)), column, sign)
                  for end, sign in ((arc.tail, 1), (arc.head, -1)) if end is not None]
        if served is not None and arc.head is None:
            cells.append((0, column, 1))
    row, column, value = zip(*cells)
    matrix = scipy.sparse.csc_matrix((value, (row, column)), (len(rows), len(arcs)))
    totals = numpy.r_[served or 0, numpy.zeros(len(rows) - 1)]
    bounds = [(arc.least, arc.most if arc.most < UNLIMITED else None) for arc in arcs]
    found = linprog([arc.cost for arc in arcs] if costs is None else costs, A_eq=matrix,
                    b_eq=totals, bounds=bounds, method="highs-ds", options={"presolve": False})
    assert found.status in (0, 2, 3), found.message
    return {0: found.fun, 2: None, 3: -math.inf}[found.status]


def close(one, other, scale=0):
    return abs(one - other) <= TOLERANCE * (1 + abs(other) + scale)


class Program:
    def __init__(self, network, request):
        self.network, self.request, self.balance = network, request, request["balance"]
        self.room = {limit["node"]: limit["capacity"] for limit in request.get("nodes", [])}
        self.arcs = []
        for number, edge in enumerate(changed(network, request.get("edges", [])), 1):
            self.add_arc(number, edge.source, edge.target, edge.cost, edge.minimum, edge.capacity)
            if edge.source != edge.target or edge.cost == NONE:
                self.add_arc(number, edge.target, edge.source, edge.reverse_cost, 0,
                             edge.reverse_capacity)
        self.by_name = {arc.name: arc for arc in self.arcs}
        self.gates = [Arc(("into", v), v, 0, 0, most, v) for v, most in self.room.items()]
        self.entries = list(self.read_entries())
        self.totals = [math.fsum(e.most for e in self.entries if (e.head is None) == is_demand)
                       for is_demand in (False, True)]
        if self.balance == "normalize" and all(self.totals):
            for entry in self.entries:
                entry.least = entry.most = entry.most / self.totals[entry.head is None]
        self.served = None
        self.expected = self.solve()

    def add_arc(self, number, tail, head, cost, least, most):
        if cost < NONE:
            self.arcs.append(Arc(tail, ("into", head) if head in self.room else head, cost, least,
                                 most, self.name_of({"edge": number, "from": tail, "to": head})))

    def name_of(self, flow):
        edge = None if self.network.form == "matrix" else int(flow["edge"])
        return edge, flow["from"], flow["to"]

    def read_entries(self):
        """A penalty is a gain for each unit served. The name is that of the entry's leftover."""
        for side, sign in ("supply", 1), ("demand", -1):
            for entry in self.request[side]:
                node, amount = entry["node"], abs(entry["amount"])
                gives = sign * entry["amount"] > 0
                free = self.balance == "partial" or (self.balance == "priced"
                                                     and (gives or "penalty" in entry))
                if amount:
                    yield Arc(None if gives else node, node if gives else None,
                              entry.get("cost", -entry.get("penalty", 0)), 0 if free else amount,
                              amount, ("unused_supply" if gives else "unmet_demand",
                                       entry.get("id", node)))

    def solve(self):
        """The least cost, the code of the refusal, or "vast" if an unlimited amount moves."""
        if (self.balance == "strict" and not close(*self.totals)
                or self.balance == "normalize" and any(self.totals) != all(self.totals)):
            return "unbalanced"
        everything = self.arcs + self.gates + self.entries
        if self.balance == "partial":
            most = minimize(everything, [-(arc.head is None) for arc in everything])
            if most is None:
                return "infeasible"
            self.served = -most
        cost = -math.inf if self.served == math.inf else self.least_cost(everything)
        if cost == -math.inf:
            endless = [replace(arc, least=0, most=1) for arc in self.arcs + self.gates
                       if arc.most >= UNLIMITED]
            return "unbounded" if minimize(endless) < -TOLERANCE else "vast"
        return "infeasible" if cost is None else cost

    def least_cost(self, everything):
        cost = minimize(everything, served=self.served)
        return cost if cost is None else cost - math.fsum(
            e.cost * e.most for e in self.entries if e.head is None)

"""Seeded graphs with one-way edges, loops, parallels, zero costs and islands, and requests."""
from answers import AMOUNT_UNITS, CLOSED, Graph

COSTS = {
    "ties": lambda random: random.randint(0, 3),
    "whole": lambda random: random.randint(1, 100),
    "real": lambda random: random.choice([0, 1, 1, 1, 1]) * random.randint(1, 9999) / 1000,
    "wide": lambda random: random.randint(1, 9) * 10 ** random.randint(0, 14) / 1000,
}
# The ends of the edges, and the share of them that is one-way.
SHAPES = {
    "path": ([(v, v + 1) for v in range(1000)], 0.02),
    "star": ([(0, v + 1) for v in range(1000)], 0.3),
    "bipartite": ([(u, v) for u in range(60) for v in range(60, 120)], 1),
    "streets": ([(v, w) for v in range(900) for w in (v + 1, v + 30)], 0.3),
    "mesh": ([(v, w) for v in range(700) for w in (v + 1, v + 9, v + 81)], 0),
    "acyclic": ([(v, v + 1 + v * step % 17) for v in range(700) for step in (1, 5, 7)], 1),
    "islands": ([(v, v + 1) for v in range(1200) if v % 3], 0.1),
}


def graph(random, size, costs, symmetric=False, prefix=""):
    one_way = 0 if symmetric else random.choice([0, 0.1, 0.5, 1])
    ends = [(v, random.randrange(v)) for v in range(1, size) if random.random() < 0.95]
    ends += [(random.randrange(size), random.randrange(size))
             for _ in range(random.randint(1, 2 * size))]
    random.shuffle(ends)
    edges = []
    for pair in ends:
        u, v = random.sample(pair, 2)
        cost = back = COSTS[costs](random)
        if random.random() < one_way:
            back = CLOSED
        elif not symmetric and random.random() < 0.5:
            back = COSTS[costs](random)
        edges.append((f"{prefix}n{u}", f"{prefix}n{v}", cost, back))
    return Graph(edges)


def shaped(random, shape, costs):
    ends, one_way = SHAPES[shape]
    return Graph([(f"n{u}", f"n{v}", COSTS[costs](random),
                   CLOSED if random.random() < one_way else COSTS[costs](random)) for u, v in ends])


def dense_amounts(random, network, balance):
    """One for each node. Unless they are partial, some flow meets them."""
    net = {node: random.randint(-30, 50) if balance == "partial" else 0 for node in network.nodes}
    for u, v, _ in network.arcs():
        amount = random.randint(0, 20)
        net[u] += amount
        net[v] -= amount
    return list(net.values())


def moves(random, network):
    """Pairs of nodes: mostly the ends of walks, so that most requests can be served."""
    onward = {node: [] for node in network.nodes}
    for u, v, _ in network.arcs():
        onward[u].append(v)
    wild = random.random() < 0.25
    for _ in range(random.randint(1, len(network.nodes))):
        start = end = random.choice(network.nodes)
        for _ in range(random.randint(1, 8)):
            end = random.choice(network.nodes if wild else onward[end] or [end])
        yield start, end


def request(random, network, costs):
    balance = random.choice(["strict", "strict", "strict", "partial", "partial", "normalize"])
    step = random.choice([AMOUNT_UNITS, AMOUNT_UNITS, 4, 5])  # whole, tenths or eighths
    most = random.choice([3, 30, 30000])
    asked = {"supply": [], "demand": [], "balance": balance}
    for pair in moves(random, network):
        count = random.randint(1, most)
        for side, other, node in zip(("supply", "demand"), ("demand", "supply"), pair):
            if random.random() < (0.5 if balance == "partial" else 0.01):
                count = random.randint(0, most)
            side, sign = (other, -1) if random.random() < 0.1 else (side, 1)
            asked[side].append({"node": node, "amount": sign * count * step / AMOUNT_UNITS})
    if random.random() < 0.3:
        asked["edges"] = [
            {"edge": random.randint(1, len(network.edges)),
             **random.choice([{"closed": True}, {"cost": COSTS[costs](random)}])}
            for _ in range(random.randint(1, 3))]
    return asked

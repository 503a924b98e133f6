"""Problems with capacities, minimums and negative costs. Each graph carries its own amounts."""
import gzip
import runpy

import numpy

from graphs import DATA, Array, Graph
from harness import SHARED

RECIPES = SHARED / "workloads/generate.py"


def problem(name: str, ends: Array, cost: Array, capacity: Array, net: Array,
            minimum: Array = 0) -> Graph:
    limits = numpy.c_[minimum + 0 * capacity, capacity]
    return Graph(name, len(net), numpy.c_[ends, cost], limits=limits, net=net)


def shares(chance: numpy.random.Generator, total: int, count: int) -> Array:
    """`count` positive whole numbers that add up to `total`."""
    return 1 + chance.multinomial(total - count, chance.dirichlet(numpy.full(count, 3)))


def random_ends(chance: numpy.random.Generator, size: int, count: int) -> Array:
    tails = chance.integers(0, size, count)
    return numpy.c_[tails, (tails + chance.integers(1, size, count)) % size]


def netgen_like(size: int) -> Graph:
    """After the NETGEN-8 family: eight arcs a node, and √size sources and as many sinks. A chain
    of the dearest arcs leads from each source to its sinks, and makes the problem feasible."""
    chance, ends = numpy.random.default_rng(size), round(size ** 0.5)
    supply, demand = (shares(chance, 1000 * ends, ends) for _ in range(2))
    sinks = size - ends + chance.permutation(ends)
    buyer = numpy.split(numpy.repeat(sinks, demand), numpy.cumsum(supply)[:-1])
    skeleton = []
    for source, part in enumerate(numpy.array_split(ends + chance.permutation(size - 2 * ends),
                                                    ends)):
        chain = [source, *part]
        steps = [*zip(chain, chain[1:]),
                 *((chance.choice(chain), sink) for sink in numpy.unique(buyer[source]))]
        skeleton += [(*step, 10_000, supply[source]) for step in steps]
    count = 8 * size - len(skeleton)
    others = numpy.c_[random_ends(chance, size, count), chance.integers(1, 10_001, count),
                      chance.integers(1, 1001, count)]
    arcs = numpy.r_[skeleton, others]
    arcs = arcs[arcs[:, 0].argsort(kind="stable")]
    net = numpy.zeros(size, int)
    net[:ends], net[sinks] = supply, -demand
    return problem(f"NETGEN-like, {len(arcs):,} arcs", arcs[:, :2], arcs[:, 2], arcs[:, 3], net)


def transportation(side: int) -> Graph:
    """Every source has a lane to every sink, and needs about five of them."""
    chance = numpy.random.default_rng(side)
    ends = numpy.mgrid[:side, side:2 * side].reshape(2, -1).T
    net = numpy.r_[shares(chance, 1000 * side, side), -shares(chance, 1000 * side, side)]
    return problem(f"transportation {side:,} x {side:,}", ends,
                   chance.integers(1, 10_001, len(ends)), chance.integers(50, 401, len(ends)), net)


def circulation(size: int, count: int) -> Graph:
    """No amounts. A third of the costs are negative, and a ring through all nodes has minimums."""
    chance, ring = numpy.random.default_rng(size), numpy.arange(size)
    ends = numpy.r_[numpy.c_[ring, (ring + 1) % size], random_ends(chance, size, count - size)]
    minimum = numpy.r_[chance.integers(0, 11, size), numpy.zeros(count - size, int)]
    return problem(f"circulation, {count:,} arcs", ends, chance.integers(-50, 101, count),
                   chance.integers(10, 101, count), 0 * ring, minimum)


def recipe(name: str) -> Graph:
    """One of the problems that the shared folder generates."""
    make = runpy.run_path(str(RECIPES))["PROBLEMS"][name]
    tail, head, capacity, cost, net = make(numpy.random.default_rng(1))
    return problem(name, numpy.c_[tail, head], cost, capacity, net)


def netgen() -> Graph:
    lines = gzip.decompress((DATA / "flow/netgen_8_13a.min.gz").read_bytes()).splitlines()
    arcs, amounts = (numpy.array([line.split()[1:] for line in lines if line[:1] == letter], int)
                     for letter in (b"a", b"n"))
    net = numpy.zeros(arcs[:, :2].max(), int)
    net[amounts[:, 0] - 1] = amounts[:, 1]
    return problem("netgen_8_13a", arcs[:, :2] - 1, arcs[:, 4], arcs[:, 3], net, arcs[:, 2])

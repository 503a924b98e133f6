"""The benchmark's graphs: public ones from ../shared where it has them, and generated ones."""
import gzip
import lzma
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Optional

import numpy
import scipy.sparse
from scipy.sparse.csgraph import connected_components

from harness import SHARED

Array = Any
DATA = SHARED / "data"
NO_CAPACITY = 2 ** 63 - 1  # LEMON's own infinity


@dataclass
class Graph:
    """Nodes count from 0 here, and from `first_id` in requests."""
    name: str
    size: int
    arcs: Array  # a row of tail, head and whole cost for each
    source: Optional[str] = None  # what the daemon loads, unless that is these arcs
    first_id: int = 1
    places: Optional[Array] = None  # a row of x and y for each node
    limits: Optional[Array] = None  # a row of minimum and capacity for each arc
    net: Optional[Array] = None  # the amounts, if the graph comes with its own

    def save(self, folder: Path) -> str:
        if self.source:
            return self.source
        if self.limits is not None:
            return self.save_problem(folder / "graph.min")
        lines = map("a {} {} {}\n".format, *(self.arcs + [1, 1, 0]).T.tolist())
        (folder / "graph.gr").write_text(f"p sp {self.size} {len(self.arcs)}\n" + "".join(lines))
        return str(folder / "graph.gr")

    def save_problem(self, path: Path) -> str:
        assert self.limits is not None and self.net is not None
        arcs = numpy.c_[self.arcs[:, :2] + 1, self.limits, self.arcs[:, 2]]
        with path.open("w") as out:
            out.write(f"p min {self.size} {len(arcs)}\n")
            out.writelines(f"n {v + 1} {self.net[v]}\n" for v in numpy.flatnonzero(self.net))
            out.writelines(map("a {} {} {} {} {}\n".format, *arcs.T.tolist()))
        return str(path)

    @cached_property
    def core(self) -> Array:
        """The nodes of the largest strongly connected component."""
        matrix = scipy.sparse.coo_matrix((self.arcs[:, 2] + 1, self.arcs.T[:2]), (self.size,) * 2)
        labels = connected_components(matrix, connection="strong")[1]
        return numpy.flatnonzero(labels == numpy.bincount(labels).argmax())


def two_way(arcs: Array) -> Array:
    return numpy.r_[arcs, arcs[:, [1, 0, 2]]]


def with_costs(name: str, ends: Array, most: int = 100, directed: bool = False) -> Graph:
    arcs = numpy.c_[ends, numpy.random.default_rng(1).integers(1, most + 1, len(ends))]
    return Graph(name, int(ends.max()) + 1, arcs if directed else two_way(arcs))


def lattice(*sides: int) -> Array:
    """The pairs of neighbours."""
    nodes = numpy.arange(numpy.prod(sides)).reshape(sides)
    return numpy.concatenate([numpy.c_[numpy.delete(nodes, -1, axis).ravel(),
                                       numpy.delete(nodes, 0, axis).ravel()]
                              for axis in range(len(sides))])


def grid(side: int) -> Graph:
    ends = lattice(side, side)
    return Graph(f"grid {side} x {side}", side * side, two_way(numpy.c_[ends, [1] * len(ends)]),
                 f"grid:{side}x{side}", 0, numpy.c_[divmod(numpy.arange(side * side), side)])


def generated_roads(side: int = 530) -> Graph:
    """A thinned, jittered grid with fast roads, cut down to its largest component."""
    chance, ends = numpy.random.default_rng(2), lattice(side, side)
    cells = numpy.c_[divmod(numpy.arange(side * side), side)]
    places = cells + chance.uniform(-0.4, 0.4, cells.shape)
    fast = ((cells[ends[:, 0]] % 32 == 0) & (cells[ends[:, 1]] % 32 == 0)).any(axis=1)
    length = numpy.hypot(*(places[ends[:, 0]] - places[ends[:, 1]]).T)
    arcs = numpy.c_[ends, (length * numpy.where(fast, 400, 1000)).astype(int) + 1]
    whole = Graph("", side * side, two_way(arcs[fast | (chance.random(len(ends)) < 0.6)]))
    number = numpy.full(whole.size, -1)
    number[whole.core] = numpy.arange(len(whole.core))
    kept = whole.arcs[number[whole.arcs[:, 0]] >= 0]
    return Graph("generated roads", len(whole.core), numpy.c_[number[kept[:, :2]], kept[:, 2]],
                 places=places[whole.core])


def one_way_roads() -> Graph:
    """The generated roads with one arc in fifteen taken out."""
    roads = generated_roads()
    kept = numpy.random.default_rng(9).random(len(roads.arcs)) > 1 / 15
    return Graph("one-way roads", roads.size, roads.arcs[kept])


def generated_peers() -> Graph:
    """Random links that favour low numbers: a few hubs, and many leaves."""
    chance, size = numpy.random.default_rng(3), 62_000
    ends = numpy.c_[chance.integers(0, size, 148_000), size * chance.random(148_000) ** 2]
    return with_costs("generated peers", ends.astype(int))


def random_digraph() -> Graph:
    ends = numpy.random.default_rng(4).integers(0, 20_000, (160_000, 2))
    return with_costs("random digraph", ends, 10_000, directed=True)


def shape(name: str) -> Graph:
    line = numpy.arange(1, 100_000)
    ends = {"3D lattice": lambda: lattice(40, 40, 40), "acyclic grid": lambda: lattice(200, 200),
            "path": lambda: numpy.c_[line - 1, line], "star": lambda: numpy.c_[0 * line, line],
            "bipartite 50 x 10,000": lambda: numpy.mgrid[:50, 50:10_050].reshape(2, -1).T,
            "bipartite 1,000 x 1,000": lambda: numpy.mgrid[:1000, 1000:2000].reshape(2, -1).T}
    return with_costs(name, ends[name](), 10_000 if "bipartite" in name else 100,
                      directed=name.startswith(("acyclic", "bipartite")))


def dimacs_rows(path: Path, letter: bytes) -> Array:
    lines = gzip.decompress(path.read_bytes()).splitlines()
    return numpy.array([line.split()[1:4] for line in lines if line[:1] == letter], int)


def new_york() -> Graph:
    path = DATA / "road/USA-road-d.NY.gr.gz"
    places = dimacs_rows(DATA / "road/USA-road-d.NY.co.gz", b"v")[:, 1:]
    return Graph("New York", len(places), dimacs_rows(path, b"a") - [1, 1, 0], str(path), 1, places)


def bremen() -> Graph:
    path = DATA / "road/bremen_time.gr.gz"
    arcs = dimacs_rows(path, b"a")
    return Graph("Bremen", int(arcs[:, :2].max()) + 1, arcs, str(path), 0)


def florida() -> Graph:
    with lzma.open(DATA / "road/FLA.pace.xz", "rt") as lines:
        return with_costs("Florida", numpy.loadtxt(lines, int, comments=["c", "p"]) - 1, 1000)


def gnutella(directed: bool = False) -> Graph:
    ends = numpy.loadtxt(DATA / "other/p2p-Gnutella31.txt.gz", int)
    return with_costs("Gnutella, directed" if directed else "Gnutella", ends, directed=directed)


def wing() -> Graph:
    lines = gzip.decompress((DATA / "other/wing.graph.gz").read_bytes()).splitlines()[1:]
    return with_costs("wing mesh", numpy.array([(u, int(v) - 1) for u, line in enumerate(lines)
                                                for v in line.split() if u < int(v) - 1]))

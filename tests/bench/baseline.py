"""The daemon against another build of itself, on the rows of the race."""
from pathlib import Path
from typing import Iterator

import graphs
from race import programme
from rivals import Daemon, require, take_turns


def against(folder: Path, binary: str) -> Iterator[tuple[str, str, float, float, float]]:
    """Graph, demand, epsilon, and the seconds of this build and of the other."""
    for load, cases in programme(graphs.DATA.is_dir()):
        graph = load()
        source = graph.save(folder)
        with Daemon(graph, source) as this, Daemon(graph, source, binary=binary) as other:
            for case in cases:
                net = case.demand(graph)
                for epsilon in case.targets:
                    body = this.encode(net, epsilon=epsilon)
                    (own, answer), (theirs, reference) = take_turns((this, body), (other, body))
                    require(max(answer["lower_bound"], reference["lower_bound"])
                            <= min(answer["cost"], reference["cost"]), "the builds' bounds overlap")
                    yield graph.name, case.name, epsilon, own, theirs

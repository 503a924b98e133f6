"""OpenStreetMap files, against libosmium and a second statement of the rules in docs/graphs.md."""
import collections
import gzip
import itertools
import math
import random

import networkx as nx
import pytest

from harness import ROOT

osmium = pytest.importorskip("osmium", reason="python3-pyosmium is not installed")

MAIN_ROADS = ["motorway", "trunk", "primary", "secondary", "tertiary"]
ROADS = {*MAIN_ROADS, *(f"{road}_link" for road in MAIN_ROADS), "unclassified", "residential",
         "road", "service", "living_street"}
ADMITTING = {"yes", "designated", "official", "public", "permissive", "destination", "delivery",
             "customers", "discouraged"}
SOLID = {"bollard", "block", "jersey_barrier", "bus_trap", "sump_buster", "cycle_barrier",
         "motorcycle_barrier", "stile", "turnstile", "kissing_gate", "debris"}
MODES = ["motorcar", "motor_vehicle", "vehicle"]


def first_of(tags, keys):
    return next((tags[key] for key in keys if key in tags), None)


def admits(tags, keys, otherwise):
    value = first_of(tags, keys)
    if value in (None, "unknown"):
        return otherwise
    return any(part.strip() in ADMITTING for part in value.split(";"))


def directions(tags):
    """Whether a car may go along a way, and against it."""
    road = tags.get("highway") in ROADS
    optional = tags.get("highway") == "track" or tags.get("route") in ("ferry", "shuttle_train")
    oneway = first_of(tags, [f"oneway:{mode}" for mode in MODES] + ["oneway"])
    if (not road and not optional or oneway == "reversible"
            or "yes" in (tags.get("area"), tags.get("impassable"))
            or tags.get("service") == "emergency_access"):
        return False, False
    if oneway is None and (tags.get("junction") in ("roundabout", "circular")
                           or tags.get("highway") in ("motorway", "motorway_link")):
        oneway = "yes"
    general = admits(tags, MODES + ["access"] * road, road)
    along, against = (admits(tags, [f"{mode}:{side}" for mode in MODES], general)
                      for side in ("forward", "backward"))
    return along and oneway not in ("-1", "reverse"), against and oneway not in ("yes", "true", "1")


def blocks(tags):
    solid = tags["barrier"] in SOLID or tags.get("locked") == "yes"
    return not admits(tags, MODES + ["access"], not solid)


class Extract(osmium.SimpleHandler):
    def __init__(self, path):
        super().__init__()
        self.places, self.roads = {}, []
        self.apply_file(str(path))

    def node(self, node):
        if "barrier" not in node.tags or not blocks(node.tags):
            self.places[node.id] = (node.location.lon, node.location.lat)

    def way(self, way):
        if "highway" in way.tags or "route" in way.tags:
            allowed = directions(way.tags)
            if any(allowed):
                stops = [stop for stop, _ in itertools.groupby(node.ref for node in way.nodes)]
                self.roads.append((stops, allowed))

    def pieces(self):
        """The roads, cut at barriers and at nodes that the file lacks."""
        for stops, allowed in self.roads:
            for passable, group in itertools.groupby(stops, self.places.__contains__):
                piece = list(group)
                if passable and len(piece) > 1:
                    yield piece, allowed

    def metres(self, one, other):
        chord = math.dist(*(on_sphere(*self.places[node]) for node in (one, other)))
        return 2 * 6371008.8 * math.asin(chord / 2)


def on_sphere(lon, lat):
    lon, lat = math.radians(lon), math.radians(lat)
    return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)


@pytest.mark.large
@pytest.mark.parametrize("name", ["liechtenstein-latest.osm.pbf", "baltimore.osm.pbf",
                                  "monaco.osm.gz"])
def test_an_extract_has_the_right_junctions_edges_and_distances(shared, serve, name):
    extract = Extract(shared / "data/osm" / name)
    roads, visits = nx.DiGraph(), collections.Counter()
    for piece, (along, against) in extract.pieces():
        visits.update(piece + [piece[0], piece[-1]])
        for one, other in zip(piece, piece[1:]):
            roads.add_edges_from([(one, other)] * along + [(other, one)] * against,
                                 weight=extract.metres(one, other))
    junctions = sorted(node for node, count in visits.items() if count > 1)
    edges = sum(visits[node] > 1 for piece, _ in extract.pieces() for node in piece[1:])

    server = serve(shared / "data/osm" / name)
    about = server.get("/v1/graph").json
    assert (about["nodes"], about["edges"]) == (len(junctions), edges)
    assert "OpenStreetMap contributors" in about["attribution"]
    for source in random.Random(2).sample(junctions, 3):
        lengths = nx.single_source_dijkstra_path_length(roads, source)
        [row] = server.post("/v1/distances", {"from": [source]}).json["distances"]
        assert row == pytest.approx([lengths.get(node) for node in junctions], abs=0.05)

    # Each extract is one network and tiny scraps, so a point on a scrap moves to the network.
    network = max(nx.strongly_connected_components(roads), key=len).intersection(junctions)
    scraps = random.Random(3).sample(sorted(set(junctions) - network), 10)
    points = [dict(zip(["lon", "lat"], extract.places[node]), amount=(-1) ** i)
              for i, node in enumerate(scraps)]
    answer = server.post("/v1/solve", {"supply": points, "max_snap_m": 50000}).json
    for scrap, snapped in zip(scraps, answer["snapped"], strict=True):
        metres, nearest = min((extract.metres(scrap, node), node) for node in network)
        assert snapped["node"] == str(nearest)
        assert snapped["distance_m"] == pytest.approx(metres, abs=0.1)


class Copier(osmium.SimpleHandler):
    def __init__(self, writer):
        super().__init__()
        self.writer = writer

    def node(self, node):
        self.writer.add_node(node)

    def way(self, way):
        self.writer.add_way(way)


def test_every_container_gives_the_same_graph(serve, tmp_path):
    xml, pbf = ROOT / "tests/fuzz/seeds/osm_xml/village.osm", tmp_path / "village.osm.pbf"
    writer = osmium.SimpleWriter(str(pbf))
    Copier(writer).apply_file(str(xml))
    writer.close()
    copies = {"village.osm.gz": gzip.compress(xml.read_bytes()), "download": pbf.read_bytes(),
              "village.osm.pbf.gz": gzip.compress(pbf.read_bytes())}
    for name, content in copies.items():
        (tmp_path / name).write_bytes(content)
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    answers = [serve(path, "--metric", "time", env={"TMPDIR": str(scratch)})
               .post("/v1/route", {"from": 1, "to": 4}).json
               for path in [xml, pbf, *(tmp_path / name for name in copies)]]
    assert {(answer["graph"], answer["cost"]) for answer in answers} == {
        (answers[0]["graph"], 22.239 + 11.12)}
    assert not list(scratch.iterdir())

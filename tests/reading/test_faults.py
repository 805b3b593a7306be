"""Faults that other tools have shipped, each on a small input."""

import io
import zipfile

import geopandas as gpd
import networkx as nx
import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import LineString, Point

import roadnet_core as rn
from tests.support.towns import (
    geojson,
    grid,
    lonlat,
    network_at,
    of_graph,
    said,
    table,
    with_shelters,
)


def gmns(*links):
    count = max(max(link[:2]) for link in links)
    nodes = "".join(
        "\n{},{},{}".format(node, *lonlat(100 * (node - 1), 0)) for node in range(1, count + 1)
    )
    rows = "".join("\n{},{},{},{}".format(number, *link) for number, link in enumerate(links, 1))
    files = {
        "node.csv": f"node_id,x_coord,y_coord{nodes}",
        "link.csv": f"link_id,from_node_id,to_node_id,length{rows}",
    }
    return with_shelters(
        rn.load(rn.File.bundle({name: text.encode() for name, text in files.items()})), 0
    )


def line(*points_m):
    return LineString([lonlat(*point) for point in points_m])


def distances(scenario):
    return rn.add_links(scenario, k=0).distance_before_m.tolist()


def test_parallel_links_are_not_added_up():
    scenario = gmns((1, 2, 100), (1, 2, 150))
    assert distances(scenario) == [0, 100]
    assert distances(rn.load(scenario, failed=table("link_id\n1"))) == [0, 150]


def test_a_link_of_length_zero_connects():
    assert distances(gmns((1, 2, 0), (2, 3, 100))) == [0, 0, 100]


def test_a_failed_link_cuts_off_rather_than_brings_nearer():
    assert distances(gmns((1, 2, 100), (2, 3, 100)).with_failed([0])) == [0, np.inf, np.inf]


def test_an_island_is_counted_and_kept_out_of_the_mean():
    answer = rn.add_links(gmns((1, 2, 100), (3, 4, 100)), k=0).to_dict()
    assert (answer["cut_off_before"], answer["mean_before_m"]) == (2, 50)


def test_a_shelter_out_at_sea_is_left_out_unless_the_reach_is_raised():
    sites = table("lon,lat\n{},{}\n{},{}".format(*lonlat(0, 0), *lonlat(0, -3000)))
    scenario = rn.load(grid(), shelters=sites)
    assert len(scenario.shelters) == 1
    assert "Rows: 3" in said(scenario, "left out")
    assert len(rn.load(grid(), shelters=sites, shelter_reach_m=4000).shelters) == 2


def test_swapped_axes_that_are_both_in_range_are_mended():
    madrid = rn.Network.build([(-3.7, 40.4), (-3.69, 40.4)], [(0, 1)])
    scenario = rn.load(madrid, shelters=table("lon,lat\n40.4,-3.69"))
    assert scenario.shelters[0].node == 1
    assert said(scenario, "repaired")


def test_metres_without_a_crs_are_worked_out_or_asked_for(tmp_path):
    east, north = gpd.GeoSeries([Point(lonlat(400, 400))], crs=4326).to_crs(32654).iloc[0].coords[0]
    assert rn.load(grid(), shelters=table(f"x,y\n{east},{north}")).shelters[0].node == 12
    roads = table(f'wkt\n"LINESTRING ({east} {north}, {east + 500} {north})"')
    with pytest.raises(rn.ChoiceNeededError) as question:
        rn.load(roads)
    assert question.value.option == "crs"
    assert rn.load(roads, crs="EPSG:32654").network.lonlat[0] == approx(lonlat(400, 400))

    gpd.GeoDataFrame(geometry=[line((0, 0), (500, 0))], crs=32654).to_file(
        path := tmp_path / "mislabelled.gpkg"
    )
    assert rn.load(path).network.length_m.sum() == approx(500, rel=1e-3)


@pytest.mark.parametrize("gap_m", [0, 0.001])
def test_a_t_is_joined_and_an_overpass_is_not(gap_m):
    shapes = line((0, 0), (400, 0)), line((100, 300), (100, gap_m)), line((300, -200), (300, 200))
    info = rn.describe(
        rn.load(
            geojson(*shapes, properties=[{"bridge": "no"}, {"bridge": "no"}, {"bridge": "yes"}])
        )
    )
    assert (info.links, info.pieces) == (4, 2)
    assert rn.describe(rn.load(geojson(*shapes))).pieces == 1


def test_a_hairpin_keeps_its_length_and_shape():
    network = rn.load(geojson(line((0, 0), (225, 0), (225, 50), (0, 50)))).network
    assert (network.length_m.tolist(), len(network.shape_lonlat)) == ([approx(500, rel=1e-4)], 4)


def test_lists_and_miles_are_read_and_exported(tmp_path):
    tags = [
        {"highway": ["primary", "secondary"], "maxspeed": ["40", "60"]},
        {"highway": "trunk", "maxspeed": "30 mph"},
    ]
    scenario = rn.load(geojson(line((0, 0), (99, 0)), line((99, 0), (99, 99)), properties=tags))
    rn.export(rn.describe(scenario), tmp_path / "roads.gpkg")
    written = gpd.read_file(tmp_path / "roads.gpkg")
    assert written["road_class"].tolist() == ["primary", "trunk"]
    assert written["speed_kmh"].tolist() == approx([50, 48.28], abs=0.01)


@pytest.mark.parametrize("kind", ["yes", "viaduct"])
def test_a_flood_under_a_bridge_spares_it_but_not_its_approach(kind):
    nodes = "".join(
        '<node id="{}" lon="{}" lat="{}"/>'.format(node + 1, *lonlat(200 * node, 0))
        for node in range(4)
    )
    tags = ["", f'<tag k="bridge" v="{kind}"/>', ""]
    ways = "".join(
        f'<way id="{way}"><nd ref="{way}"/><nd ref="{way + 1}"/><tag k="highway" v="primary"/>{tag}</way>'
        for way, tag in enumerate(tags, 1)
    )
    roads = rn.load(table(f'<osm version="0.6">{nodes}{ways}</osm>', "town.osm"))
    river, bank = (geojson(Point(lonlat(east, 0)).buffer(0.0003)) for east in (300, 500))
    assert rn.load(roads, hazard=river).closed.tolist() == [False]
    assert rn.load(roads, hazard=river, spare_bridges=False).closed.tolist() == [True]
    assert rn.load(roads, hazard=bank).closed.tolist() == [True]


def test_the_tree_on_which_a_solver_once_hung():
    tree = of_graph(nx.Graph([(1, 2), (2, 3), (3, 4), (3, 5), (2, 6)]))
    assert rn.reinforce(tree, budget=1).lambda2_before == approx(0.438447, abs=1e-6)


@pytest.mark.parametrize("method", ["refined", "published"])
def test_tiny_and_symmetric_networks_are_split(method):
    assert rn.partition(of_graph(nx.path_graph(3)), m=3, method=method).ratio_cut == 4
    assert len(rn.partition(of_graph(nx.grid_2d_graph(4, 4)), m=2, method=method).parts) == 2


@pytest.mark.parametrize("method", ["refined", "published"])
def test_a_stray_segment_is_listed_and_the_grid_is_split(method):
    answer = rn.partition(
        of_graph(nx.disjoint_union(nx.grid_2d_graph(4, 6), nx.path_graph(2))), m=2, method=method
    ).to_dict()
    assert [len(part["nodes"]) for part in answer["parts"]] == [12, 12]
    assert answer["cut_off_pieces"] == [[25, 26]]


def test_a_cp932_shapefile_without_cpg_in_a_subfolder(tmp_path):
    gpd.GeoDataFrame({"路線名": ["国道１号"]}, geometry=[line((0, 0), (500, 0))], crs=4326).to_file(
        tmp_path / "road.shp", encoding="cp932"
    )
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for suffix in ("shp", "shx", "dbf", "prj"):
            archive.write(tmp_path / f"road.{suffix}", f"data/roads/road.{suffix}")
    assert rn.load(rn.File("roads.zip", data=packed.getvalue())).network.road_name.tolist() == [
        "国道１号"
    ]


def test_a_geopackage_with_its_nodes_first(tmp_path):
    road = line((0, 0), (500, 0))
    for layer, shapes in (("nodes", shapely.points(road.coords)), ("edges", [road])):
        gpd.GeoDataFrame(geometry=list(shapes), crs=4326).to_file(
            tmp_path / "town.gpkg", layer=layer
        )
    assert rn.describe(rn.load(tmp_path / "town.gpkg")).length_km == approx(0.5)


def test_a_row_with_no_longitude_is_reported_and_the_rest_is_kept():
    scenario = rn.load(
        network_at([(0, 0), (99, 0)], [(0, 1)]), shelters=table("name,lon,lat\nA,138,35\nB,,35")
    )
    assert [site.name for site in scenario.shelters] == ["A"]
    assert "Rows: 3" in said(scenario, "left out")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_ascii_grid_opens_however_notepad_saved_it(encoding):
    west, south = lonlat(-50, -50)
    text = f"ncols 2\nnrows 2\nxllcorner {west}\nyllcorner {south}\ncellsize 0.001\n0 0\n2.5 0\n"
    flooded = rn.load(rn.Scenario(grid()), hazard=table(text, "depth.asc", encoding))
    assert np.flatnonzero(flooded.closed).tolist() == [0, 20]

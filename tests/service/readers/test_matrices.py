"""Matrices, edge lists and planning units."""

import json

import pytest

from engines.catalog import CATALOG
from schemas.core.errors import InvalidInputsError
from service.intake.embedded_files import FileOpener
from tests.service.readers.reading import AREAS, CONNECTIVITY, LINKS, MATRIX, SETTINGS, UNITS, complaint, read, value

STAGES = [[0, 1, 2], [0.5, 0, 0], [0, 0.4, 0.3]]
LINK_ROWS = [{"source": "1", "destination": "2", "value": 0.2}, {"source": "2", "destination": "2", "value": 0.4}]


def labelled(top, *sides, order=(0, 1, 2)):
    rows = [",".join(map(str, [*sides[index : index + 1], *STAGES[index]])) for index in order]
    return "\n".join([top, *rows])


def opened(process_id, **inputs):
    return FileOpener({}, SETTINGS).open_all(CATALOG[process_id], inputs)


@pytest.mark.parametrize(
    "content",
    [
        labelled(""),
        labelled("A title\nYear,2020\n"),
        labelled("juv,sub,adult"),
        labelled("1,2,3"),
        labelled("", 1, 2, 3),
        labelled("", "juv", "sub", "adult"),
        labelled(",0,1,2", 0, 1, 2),
        labelled("0,1,2,3", 1, 2, 3),
        labelled("age,1,2,3+", 1, 2, "3+"),
        labelled("stage,1,2,3", "juv", "sub", "adult"),
        labelled('"","V1","V2","V3"', 1, 2, 3),
        labelled(",Juv,Sub,ADULT", "juv", "sub", "adult", order=(2, 0, 1)),
        labelled("juv,sub,adult", "juv", "sub", "adult", order=(2, 0, 1)),
        labelled("id,X7,X20,X31", 7, 20, 31, order=(1, 2, 0)),
        labelled(",from_a,from_b,from_c", "to_a", "to_b", "to_c", order=(1, 0, 2)),
        ",1,10,2\n1,0,2,1\n10,0,0.3,0.4\n2,0.5,0,0\n",
        ",a,b,c,Total\na,0,1,2,3\nb,0.5,0,0,0.5\nc,0,0.4,0.3,0.7\nTotal,0.5,1.4,2.3,4.2\n",
        "0;1;2\n0,5;0;0\n0;0,4;0,3\n",
        " 0  1 2\n0.5 0 0\n0 .4 .3\n",
        "from,to,value\n2,1,1\n3,1,2\n1,2,0.5\n2,3,0.4\n3,3,0.3\n",
        "i,j,x\n1,2,1\n1,3,2\n2,1,0.5\n3,2,0.4\n3,3,0.3\n",
        "from\\to,a,b,c\na,0,0.5,0\nb,1,0,0.4\nc,2,0,0.3\n",
        labelled(",source,sink,other", "source", "sink", "other"),
        json.dumps(STAGES),
    ],
    ids=range(24),
)
def test_ways_of_saying_one_matrix(content):
    assert value(MATRIX, content) == STAGES


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (labelled(",juv,sub,adult", "juv", "sub", "old"), {}, "'old' is only a row and 'adult' only a column"),
        (labelled("").replace("1", "one", 1), {}, "has 'one'"),
        (labelled(",a,a,b", "a", "a", "b"), {}, "used 2 times"),
        (labelled(""), {"where": {"site": "a"}}, "heads no column"),
    ],
)
def test_matrices_that_are_refused(content, options, cause):
    assert cause in complaint(MATRIX, content, **options)


def test_two_matrices_must_list_their_stages_in_one_order():
    first, second = ({"value": text} for text in (",a,b\na,0,2\nb,1,0\n", ",b,a\nb,0,0\na,2,0\n"))
    with pytest.raises(InvalidInputsError, match="Use one order"):
        opened("leslie-projection", matrix=first, fertility_matrix=second)


def test_labels_become_the_ids_of_a_connectivity_matrix():
    species = opened("mpa-equilibrium", species={"connectivity": {"value": ",b,a\na,1,2\nb,3,4\n"}})["species"]
    assert species == {"connectivity": [[3, 4], [1, 2]], "connectivity_ids": ["b", "a"]}


@pytest.mark.parametrize(
    "content",
    [
        "1,2,0.2\n2,2,0.4\n",
        "1.0e+00 2.0e+00 2e-1\n2.0e+00 2.0e+00 4e-1\n",
        "id1\tid2\tboundary\n1\t2\t0.2\n2\t2\t0.4\n",
        "source,sink,p\n1,2,0.2\n2,2,0.4\n",
        ",To,From,Probability (%)\n0,2,1,20\n1,2.0,2,40\n",
    ],
)
def test_ways_of_saying_two_links(content):
    assert value(LINKS, content) == LINK_ROWS


def test_a_corner_can_say_which_way_larvae_go():
    _, account = read(CONNECTIVITY, "to/from,a,b\na,1,2\nb,3,4\n")
    assert account.supplies == {"connectivity_direction": "rows_are_destinations"}


def test_a_repeated_link_names_its_cause():
    content = "species,from,to,value\ncoral,1,2,0.2\nurchin,1,2,0.9\ncoral,2,2,0.4\n"
    assert "'species' splits" in complaint(LINKS, content)
    assert value(LINKS, content, where={"species": "coral"}) == LINK_ROWS


@pytest.mark.parametrize(
    ("direction", "matrix"),
    [
        (None, [[0, 0.2], [0, 0.4]]),
        ("rows_are_sources", [[0, 0.2], [0, 0.4]]),
        ("rows_are_destinations", [[0, 0], [0.2, 0.4]]),
    ],
)
def test_links_become_a_matrix_that_reads_the_way_it_is_said_to(direction, matrix):
    found, account = read(
        CONNECTIVITY, "from,to,value\n1,2,0.2\n2,2,0.4\n", beside={"connectivity_direction": direction}
    )
    assert found == matrix
    assert account.supplies == ({} if direction else {"connectivity_direction": "rows_are_sources"})


def test_planning_units_from_tables():
    assert value(UNITS, "id,cost,status,xloc,yloc\n0,$1,2,147.5,-19.5\n") == [
        {"id": "0", "longitude": 147.5, "latitude": -19.5, "cost": 1, "status": "2"}
    ]
    rows, account = read(UNITS, '"CellID","ReefArea(km-sq)","Geom"\n"7",0.5,"POINT (1 2)",\n')
    assert (rows, account.warnings) == ([{"id": "7", "habitat": 0.5, "wkt": "POINT (1 2)"}], {})


def test_map_coordinates_need_their_crs():
    content = "id,x,y\n1,500000,4000000\n"
    assert "option crs" in complaint(UNITS, content)
    layer = value(UNITS, content, crs="EPSG:32610")
    assert layer["features"][0]["geometry"]["coordinates"] == [500000, 4000000]
    assert layer["crs"]["properties"]["name"] == "EPSG:32610"


def test_a_layer_s_attributes_become_those_of_units():
    point = {"type": "Point", "coordinates": [1, 2]}
    features = [{"type": "Feature", "properties": {"FID": float(n), "CORAL": 5 + n}, "geometry": point} for n in (0, 1)]
    layer = value(UNITS, json.dumps({"type": "FeatureCollection", "features": features}), columns={"habitat": "coral"})
    assert [each["properties"] for each in layer["features"]] == [{"id": "0", "habitat": 5}, {"id": "1", "habitat": 6}]


def test_a_marxan_solution_is_an_area():
    assert value(AREAS, "PUID,SOLUTION\n1,0\n2,1\n3,1\n") == [{"units": ["2", "3"]}]

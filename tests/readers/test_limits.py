"""Input past a stated limit is refused, and the message says which."""

import gzip

import pytest
from reading_helpers import read, workbook

HUGE = 10**12
ENTITIES = '<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml/>'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"*Vertices {HUGE}\n*Edges\n1 2", "1,000,000,000,000 nodes, past the limit"),
        (
            f"%%MatrixMarket matrix coordinate pattern general\n{HUGE} {HUGE} 1\n1 2",
            "past the limit",
        ),
        (f"<NUMBER OF NODES> {HUGE}\n1 2 3;", "past the limit"),
        (f"{HUGE} {HUGE} 2\n1 2\n2 3", "past the limit"),
        ('*Vertices 30000000\n1 "a"\n*Edges\n1 2', "limit on nodes that occur nowhere"),
        ("<graphml>" + "<graph><node id='a'>" * 100, "nested deeper"),
        ("graph [ " + "a [ " * 100, "nested deeper"),
        (ENTITIES, "XML entity"),
        ("1," * 30_000 + "1\n", "more cells"),
        (bytes(range(256)) * 10, "binary"),
    ],
    ids=range(10),
)
def test_default_limits(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize(
    "content",
    [b"1 2\n" * 2000, gzip.compress(b"1 2\n" * 10**6), workbook(Edges=[[1, 2]] * 200)],
    ids=["plain", "gzip", "xlsx"],
)
def test_unpacked_size(content):
    with pytest.raises(ValueError, match="unpacked size is past the limit"):
        read(content, max_bytes=7000)


def test_a_server_may_tighten_the_number_of_nodes():
    assert read("1 2\n2 3", max_nodes=3).n_nodes == 3
    with pytest.raises(ValueError, match="3 nodes, past the limit of 2"):
        read("1 2\n2 3", max_nodes=2)


def test_ids_with_huge_gaps_take_no_room():
    assert read(f"1 {HUGE}\n{HUGE} -5").labels == [-5, 1, HUGE]

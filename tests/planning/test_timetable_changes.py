import pytest

import spp

# A bus goes A → B → C with two seats; a slower train goes straight, with three.
DAY = spp.Timetable.from_legs(
    "ABA",
    "BCC",
    [0, 600, 0],
    [600, 1200, 1800],
    [2, 2, 3],
    trips=["bus", "bus", "train"],
    carriers=["town", "town", "rail"],
)
ASKED = {"demands": [("A", "C")] * 9, "runs": 3, "seed": 1}


@pytest.mark.parametrize(
    ("changes", "gain"),
    [
        ([("close", "trip", "bus")], -2),
        ([("close", "carrier", "rail"), ("close", "leg", 1)], -5),
        ([("close", "carrier", "rail"), ("close", "carrier", "town")], -5),
        ([("reinforce", "leg", 0, 3)], 0),
        ([("reinforce", "trip", "bus", 3)], 3),
        ([("reinforce", "carrier", "town"), ("reinforce", "trip", "bus", 1)], 3),
    ],
)
def test_seats_and_cancellations(changes, gain):
    assert spp.what_if(DAY, spp.change_links(DAY, changes), **ASKED).gain == gain


def test_the_cost_holds_for_both_and_stations_are_matched_by_label():
    other = spp.Timetable.from_legs("XA", "AC", [0, 0], [9, 9], 7)
    assert spp.what_if(DAY, other, cost="legs", budget=1, **ASKED).gain == 4


def test_the_best_leg_and_the_detour():
    assert spp.best_links(DAY, **ASKED).links[0].row == 2
    assert spp.best_links(DAY, "close", **ASKED).links[0].effect.gain == -3
    assert spp.service_report(DAY, **ASKED).detour.value == pytest.approx(7800 / 6000 - 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("close", "trip", "tram"), "unknown trip 'tram'; there are 'bus', 'train'"),
        (("close", "route", "1"), "names no routes"),
        (("close", "A", "B"), "names one of 'leg', 'trip'"),
        (("add", "trip", "bus"), "close or reinforce"),
        (("reinforce", "leg", 3), "row must be at most 2"),
        (("reinforce", "leg", 1, -4), "seats to add must be at least 1"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(ValueError, match=message):
        spp.change_links(DAY, [change])

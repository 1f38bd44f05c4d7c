from pathlib import Path

import numpy as np
import pytest
from feed_helpers import CALLS, FEED, feed, legs, read

import spp
from spp.files.timetables import feed as feed_module
from spp.files.timetables import is_timetable

SHARED = Path(__file__).parents[3] / "shared" / "timetables"
LEGS = ["Aarau 08:00 → Bern 08:10", "Bern 08:12 → Chur (c) 08:40", "Bern 08:15 → Chur (d) 09:00"]
DATES = "service_id,date,exception_type\n"
REPEATS = "trip_id,start_time,end_time,headway_secs\n"


def train(*calls):
    """Stop times for the train alone, each as "arrival,departure,stop"."""
    return CALLS + "".join(f"train,{call},{number}\n" for number, call in enumerate(calls))


def serves(timetable, origin, destination):
    return bool(len(spp.simulate(timetable, demands=[(origin, destination)]).service))


def test_a_feed():
    timetable = read(feed())
    assert (legs(timetable), timetable.n_trips, timetable.date) == (LEGS, 2, "2024-01-01")
    assert timetable.notes[0] == "Took 2024-01-01, the feed's busiest day."
    assert "services without days: 'fair'" in timetable.notes[1]
    assert timetable.index_of("b") == timetable.index_of("Bern") and timetable.n_nodes == 4
    assert timetable.positions[timetable.index_of("a")].tolist() == [8, 47]
    assert timetable.lengths[0] == pytest.approx(11.12, abs=0.01)
    assert [timetable.carriers.at(2), timetable.routes.at(2)] == ["Buses", "10"]
    assert timetable.seats.tolist() == [50] * 3


def test_a_folder_and_a_zip_and_neither_as_a_graph(tmp_path):
    (tmp_path / "folder").mkdir()
    for name, text in FEED.items():
        (tmp_path / "folder" / f"{name}.txt").write_text(text)
    (tmp_path / "zip").write_bytes(feed("inner/"))
    for path in tmp_path.iterdir():
        assert legs(spp.read_timetable(path)) == LEGS
        with pytest.raises(ValueError, match=r"GTFS feed.*spp.read_timetable"):
            spp.read_graph(path)
    assert is_timetable(feed(stop_times=None), "feed.zip")


def shuffled(text):
    header, *rows = text.splitlines(keepends=True)
    return "".join([header, *rows[::-1]]) if "trip_id,arr" in header else text


@pytest.mark.parametrize(
    "write",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace(",", " , ").replace("\n", "\n\n").encode(),
        lambda text: text.replace(",\n", "\n").rstrip().encode(),
        lambda text: ('"' + text.replace(",", '","').replace("\n", '"\n"')[:-1]).encode(),
        lambda text: text.replace("Unused", '"Un,\nused"').replace(",08:", ",8:").encode(),
        lambda text: (text + text.partition("\n")[2]).encode(),
        lambda text: shuffled(text.replace("c,3", "c,10")).encode(),
    ],
)
def test_the_ways_to_write_a_feed(write, monkeypatch):
    monkeypatch.setattr(feed_module, "_BLOCK", 50)  # Cut as a large file is.
    assert legs(read(feed(encode=write))) == LEGS


def test_a_legacy_code_page():
    timetable = read(feed(encode=lambda text: text.replace("Aarau", "Olsøya").encode("cp1252")))
    assert timetable.labels[0] == "Olsøya" and "stops.txt: The text is not UTF-8" in str(
        timetable.notes
    )


@pytest.mark.parametrize(
    ("files", "date", "trips"),
    [
        ({"calendar_dates": DATES + "fair,20240110,1\nfair,20240109,1\n"}, "2024-01-09", 3),
        ({"calendar_dates": DATES + "week,20240101,2\nweek,20240103,1\n"}, "2024-01-02", 2),
        ({"calendar_dates": DATES + "fair,20250505,1\n", "calendar": None}, "2025-05-05", 1),
        (
            {"calendar_dates": DATES + "fair,20240106,1\n"}
            | {"frequencies": REPEATS + "extra,6:00:00,7:00:00,1200\n"},
            "2024-01-06",
            3,
        ),
    ],
)
def test_the_busiest_day_is_the_first_with_most_trips(files, date, trips):
    timetable = read(feed(**files))
    assert (timetable.date, timetable.n_trips) == (date, trips)
    assert legs(read(feed(**files), date=date)) == legs(timetable)


@pytest.mark.parametrize(
    ("calls", "times"),
    [
        (["23:50:00,23:50:00,a", "25:10:00,25:10:00,c"], ["23:50", "25:10"]),
        (["23:50:00,23:50:00,a", "23:59:00,00:01:00,b1", "00:20:00,,c"], ["24:01", "24:20"]),
        (["23:50:00,23:50:00,a", "00:01:00,00:01:00,b1", "24:20:00,,c"], ["24:01", "24:20"]),
        (["08:00:00,08:00:00,a", ",,b1", "08:40:00,08:40:00,c"], ["08:10", "08:40"]),
        (["23:40:00,23:40:00,a", ",,b1", "00:20:00,00:20:00,c"], ["23:50", "24:20"]),
        ([",08:00:00,b1", "08:00:00,00:00:00,b2"], ["08:00", "08:00"]),
    ],
)
def test_times_past_midnight_wrapped_or_blank(calls, times):
    timetable = read(feed(stop_times=train(*calls)))
    assert timetable.n_edges == len(calls) - 1
    assert [timetable.clock(it[-1]) for it in (timetable.departures, timetable.arrivals)] == times


def test_blank_times_are_even_where_a_stop_has_no_place():
    stops = FEED["stops"].replace("47.0,8", ",")
    timetable = read(feed(stops=stops, stop_times=train("8:00:00,,a", ",,b1", "8:40:00,,c")))
    assert (timetable.clock(timetable.arrivals[0]), timetable.lengths) == ("08:20", None)


def test_frequencies_repeat_a_trip_until_before_their_end():
    rows = REPEATS + "train,06:00:00,07:00:00,1800\ntrain,07:00:00,07:10:00,900\n"
    timetable = read(feed(frequencies=rows))
    assert timetable.trips.names == ["train@06:00:00", "train@06:30:00", "train@07:00:00", "bus"]
    assert legs(timetable)[3:5] == ["Bern 06:42 → Chur (c) 07:10", "Aarau 07:00 → Bern 07:10"]


def test_no_boarding_or_alighting_and_no_on_demand_stops():
    calls = CALLS.replace("\n", ",pickup_type,drop_off_type,location_id\n")
    calls += "train,8:00:00,,a,1,0,1\ntrain,8:10:00,,b1,2,1,2\ntrain,,,,3,2,2,area\n"
    timetable = read(feed(stop_times=calls + "train,8:40:00,,c,4,1,\n"))
    assert timetable.access.tolist() == [[True, True], [False, True]]


@pytest.mark.parametrize(
    ("rules", "served"),
    [
        ("", True),
        ("b,b,2,300", True),
        ("b,b,2,301", False),
        ("b,b,3", False),
        ("b2,b1,3", True),
        ("b,b,3\nb1,b2,2,60", True),
        ("b1,b2,0\nb,b,3,,r1", False),
        ("b,b,3,,r2", True),
        ("b,b,3,,r1\nb,b,1,,r1,r2", True),
        ("b,b,3,,r1,r2\nb,b,1,,,,,bus", True),
        ("b,b,1,,,,train\nb,b,3,,r1,,,bus", False),
        ("b,b,3,,r1,,,bus\nb,b,1,,r1,r2,train,bus", True),
        ("b,nowhere,3\n,,4,,,,train,bus", True),
    ],
)
def test_transfers_go_by_the_most_specific_rule(rules, served):
    header = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,"
    header += "from_route_id,to_route_id,from_trip_id,to_trip_id\n"
    assert serves(read(feed(transfers=header + rules)), "a", "d") == served


def test_walks_and_joined_stops():
    """The extra bus leaves the other stop at Chur 80 minutes after the train has come."""
    files = {"calendar_dates": DATES + "fair,20240101,1\n"}
    files["stop_times"] = FEED["stop_times"].replace("00,d,2", "00,x,2")
    rules = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\n"
    assert not serves(read(feed(**files)), "b", "a")
    assert serves(read(feed(**files, transfers=rules + "c,d,2,4800")), "b", "a")
    assert not serves(read(feed(**files, transfers=rules + "c,d,2,4801")), "b", "a")
    assert "2 stations lie within 200 m" in read(feed(**files)).notes[-1]
    joined = read(feed(**files), join=60)
    assert "Chur" in joined.labels and serves(joined, "b", "a")
    assert read(feed(**files), join=50).n_nodes == joined.n_nodes + 1
    assert not serves(read(feed(**files, transfers=rules + "c,d,3"), join=60), "b", "a")


@pytest.mark.parametrize(
    ("seats", "expected"),
    [
        (7, [7, 7, 7]),
        ({"bus": 60, "subway": 900, "default": 5}, [5, 5, 60]),
        ("Train=300, bus=60, 10=20", [300, 300, 20]),
        ("r1=9, 4", [9, 9, 4]),
    ],
)
def test_seats_by_route_or_mode(seats, expected):
    assert read(feed(), seats=seats).seats.tolist() == expected


def test_alliances_take_an_agency_s_name_or_id():
    timetable = read(feed(), cooperation="alliances", alliances="r+Buses")
    assert timetable.rules.alliances == (("Rail", "Buses"),)


@pytest.mark.parametrize(
    ("files", "options", "message"),
    [
        ({}, {"date": "2024-01-06"}, "no service on 2024-01-06.*from 2024-01-01 to 2024-01-31"),
        ({"stop_times": None}, {}, "has no stop_times.txt"),
        ({"calendar": None}, {}, "has no calendar.txt or calendar_dates.txt"),
        ({"calendar": ""}, {}, "no trip runs on any date"),
        ({"stop_times": CALLS}, {}, "no trip with two stops"),
        ({"trips": "route_id,trip_id\nr1,bus\n"}, {}, "trips.txt: it has no column service_id"),
        ({"routes": "route_id\nr1\n"}, {}, "line 3 of trips.txt has the route_id 'r2'"),
        ({"stops": FEED["stops"] + "a,Other,1,1,\n"}, {}, "line 9 of stops.txt has the stop_id"),
        ({"stop_times": train("8:00:00,,a", "9:00:00,,z")}, {}, "line 3 of stop_t.* stop_id 'z'"),
        ({"stop_times": train("8:00:00,,a", "soon,,c")}, {}, "line 3 .* 'soon', which is not a"),
        ({"stop_times": train("8:00:00,,a", ",,c")}, {}, "'train', which starts or ends without"),
        (
            {"stop_times": train("8:00:00,8:00:00,a", ",,b1", "7:59:00,,c")},
            {},
            "trip 'train' arrives before it leaves: line 4 .* '7:59:00', which is before 8:00:00",
        ),
        ({"stop_times": FEED["stop_times"] + "bus,9:00:00,,a,2"}, {}, "line 9 .* another line too"),
        ({"frequencies": REPEATS + "bus,6:00:00,7:00:00,0"}, {}, "headway_secs '0'"),
        ({"frequencies": REPEATS + "bus,0:00:00,999:00:00,1"}, {"max_legs": 10**6}, "3,596,402 l"),
        ({"stop_times": CALLS + "\n" * 10**6}, {"max_bytes": 10**5}, "size is past the limit"),
        ({"stop_times": CALLS + "\n" * 10**4}, {"max_bytes": 10**5}, "more lines than the limit"),
        ({"frequencies": REPEATS + "bus,0:00:00,999:00:00,1"}, {}, "3,596,401 trips, past the"),
        ({}, {"seats": "buss=3, 5"}, "'buss', which is no route or mode"),
        ({}, {"seats": "bus=3"}, "no seats are given for 'r1' or 'IC'"),
        ({}, {"sheet": "Legs"}, "sheet is for a table of legs"),
    ],
)
def test_a_refusal_names_its_cause(files, options, message):
    with pytest.raises(ValueError, match=f"Cannot read the file: .*{message}"):
        read(feed(**files), **options)


def test_a_damaged_feed_is_refused_or_read_the_same():
    intact, rng, refused = feed(), np.random.default_rng(1), 0
    for place in rng.integers(len(intact), size=12):
        damaged = bytearray(intact)
        damaged[place] ^= 0x55
        try:
            assert legs(read(bytes(damaged))) == LEGS
        except ValueError:
            refused += 1
    assert refused > 4


@pytest.mark.skipif(not SHARED.exists(), reason="needs ../shared")
@pytest.mark.parametrize(
    ("name", "date", "trips", "n_legs"),
    [
        ("caltrain-2017-07-24", "2017-07-17", 92, 1389),
        ("nyc_subway_gtfs", "2024-12-16", 786, 32_900),
        ("poa_gtfs", "2019-01-18", 194, 10_437),
        ("region-nord-v2", "2019-01-02", 832, 18_967),
        ("spo_gtfs", "2008-01-01", 7948, 143_103),
    ],
)
def test_real_feeds_give_the_counts_of_other_readers(name, date, trips, n_legs):
    timetable = spp.read_timetable(SHARED / f"{name}.zip")
    assert (timetable.date, timetable.n_trips, timetable.n_edges) == (date, trips, n_legs)
    assert np.count_nonzero(timetable.previous < 0) == trips  # One can stay aboard throughout.

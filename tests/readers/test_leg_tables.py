import dataclasses
import datetime as dt
import gzip
import json
from operator import methodcaller
from pathlib import Path

import pytest
from feed_helpers import legs, read
from reading_helpers import read as read_as_graph
from reading_helpers import workbook

import spp
from spp.files.timetables import TimetableOptions, is_timetable

SHARED = Path(__file__).parents[3] / "shared" / "timetables"
HEADER = "origin,destination,departure,arrival"
LEGS = ["A 09:25 → B 13:05", "B 22:30 → C 25:10"]


def table(first, second, header=HEADER):
    return f"{header}\nA,B,{first}\nB,C,{second}\n"


PLAIN = table("9:25,13:05", "22:30,1:10")
UNCLEAR = table("05/09/2008 9:25,05/09/2008 13:05", "05/10/2008 9:25,05/10/2008 13:05")


@pytest.mark.parametrize(
    ("text", "date"),
    [
        (PLAIN, ""),
        (table("09:25:00,13:05:00", "22:30:00,25:10:00"), ""),
        (table("9:25 AM,1:05 p.m.", "10:30pm,1:10 AM +1"), ""),
        (
            table("9:25,13:05,2008,5,9", "22:30,1:10,2008,5,9", f"{HEADER},Year,Month,Day"),
            "2008-05-09",
        ),
        (
            table("20080509,9:25,13:05", "20080509,22:30,1:10", "from,to,dep_date,dep,arr"),
            "2008-05-09",
        ),
        (table("0925,1305", "2230,0110"), ""),
        (table("0.392361111,0.545138889", "0.9375,0.048611111"), ""),
        (table("565,785", "1350,1510", "from,to,dep (min),arr (min)"), ""),
        (
            table(
                "925,1305,2008-05-09",
                "2230,110,2008-05-09",
                "ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME,FL_DATE",
            ),
            "2008-05-09",
        ),
        (table("9:25,13:05,9.5.2008", "22:30,1:10,9.5.2008", f"{HEADER},Date"), "2008-05-09"),
        (table("9:25,13:05,5/9/08", "22:30,1:10,5/9/08", f"{HEADER},Date"), ""),
        (table("9:25,13:05", "22:30,1:10", "Departure,Arrival,Departure time,Arrival time"), ""),
        (table("9:25,13:05", "22:30,1:10", "dep_airport,arr_airport,dep_time,arr_time"), ""),
    ],
)
def test_times_of_day(text, date):
    timetable = read(text)
    assert (legs(timetable), timetable.date) == (LEGS, date)
    assert is_timetable(text.encode(), "legs.csv")


@pytest.mark.parametrize(
    "write",
    [
        *(
            methodcaller("strftime", style)
            for style in [
                "%Y-%m-%d %H:%M",
                "%Y-%m-%dT%H:%M:%S.000Z",
                "%d.%m.%Y %H:%M",
                "%d/%m/%Y %H:%M",
                "%m/%d/%y %I:%M %p",
                '"%a, %b %d, %Y %H:%M"',
                "%d-%b-%y %H:%M CST",
            ]
        ),
        lambda it: it.replace(tzinfo=dt.UTC).timestamp(),
        lambda it: (it - dt.datetime(1899, 12, 30)) / dt.timedelta(1),
        lambda it: it.replace(tzinfo=dt.UTC).astimezone(
            dt.timezone(dt.timedelta(hours=9 - it.hour))
        ),
    ],
)
def test_dates_with_or_without_zones(write):
    """The night leg tells 05/09 from 09/05: in the other order it would take a month."""
    moments = [(9, 9, 25), (9, 13, 5), (9, 22, 30), (10, 1, 10)]
    timetable = read(
        table("{},{}", "{},{}").format(*(write(dt.datetime(2008, 5, *it)) for it in moments))
    )
    assert (legs(timetable), timetable.date) == (LEGS, "2008-05-09")


@pytest.mark.parametrize(
    "late", [dt.time(1, 10), dt.timedelta(hours=25, minutes=10), dt.datetime(1900, 1, 1, 1, 10)]
)
def test_a_workbook_with_excel_s_times(late):
    day = dt.date(2008, 5, 9)
    rows = [["Our flights"], [], ["From", "To", "Date", "Departs", "Arrives"]]
    rows += [
        ["A", "B", day, dt.time(9, 25), dt.time(13, 5)],
        ["B", "C", day, dt.time(22, 30), late],
    ]
    data = workbook(Legs=rows)
    assert (legs(read(data)), read(data).date) == (LEGS, "2008-05-09")
    assert is_timetable(data, "legs.xlsx")


def test_options_settle_what_a_table_leaves_open():
    assert legs(read(UNCLEAR, day_first=False))[1] == "B 33:25 → C 37:05"
    assert read(UNCLEAR, day_first=True).date == "2008-09-05"
    assert legs(read(UNCLEAR, day_first=False, date="2008-05-10")) == ["B 09:25 → C 13:05"]
    assert read(table("0,600", "900,1500"), time_unit="seconds").arrivals.tolist() == [600, 1500]
    odd = table("9:25,13:05", "22:30,1:10", "p,q,off,on")
    assert legs(read(odd, columns="origin=p, destination=q, departure=off, arrival=3")) == LEGS


def test_optional_columns_and_a_trip_that_passes_midnight():
    text = "From;To;Dep;Arr;Seats;km;Flight;Airline\nA;B;23:00;23:50;100;95,5;7;X\n"
    text += "C;A;8:00;9:00;30;10;7;Y\nB;C;0:10;1:00;100;20;7;X\n"
    timetable = read(text)
    assert legs(timetable)[1:] == ["C 08:00 → A 09:00", "B 24:10 → C 25:00"]
    assert timetable.trips.names == ["X 7", "Y 7"] and timetable.previous.tolist() == [-1, -1, 0]
    assert timetable.seats.tolist() == [100, 30, 100] and timetable.lengths[0] == 95.5
    assert read(text, seats="Y=3, 8").seats.tolist() == [8, 3, 8]
    assert read(text, columns={"trip": None}).trips is None


def test_a_table_of_nodes_places_names_and_joins_stations():
    nodes = "id,label,lat,lon,people\nC,Chur,47.1001,8,5\nA,Aarau,47,8,1\nB,Bern,47.1,8,2\nX,,,,\n"
    timetable = read(PLAIN, nodes)
    assert timetable.labels == ["Aarau", "Bern", "Chur"] and timetable.index_of("C") == 2
    assert timetable.lengths[0] == pytest.approx(11.12, abs=0.01)
    assert read(PLAIN, nodes, join=20).node_data["people"].tolist() == [1, 7]
    with pytest.raises(ValueError, match="lacks 1 station: 'B'"):
        read(PLAIN, nodes.replace("B,", "D,"))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (UNCLEAR, {}, "line 2 has '05/09/2008 9:25'.*day or the month.*day_first="),
        (UNCLEAR.replace("05/09", "13/09").replace("05/10", "09/14"), {}, "unlike the others"),
        (UNCLEAR, {"day_first": False, "date": "2008-06-01"}, "from 2008-05-09 to 2008-05-10"),
        (
            UNCLEAR.replace("05/09/2008", "24-03-14").replace("05/10/2008", "24-03-15"),
            {},
            "write dates as",
        ),
        (table("9:25,9:05", "22:30,1:10"), {}, "line 2 arrives before it leaves: at '9:05'"),
        (
            table("2008-05-09 22:00,2008-05-09 01:00", "2008-05-09 1:00,2008-05-09 2:00"),
            {},
            "line 2 arrives before",
        ),
        (table("9:25,13:05", "22:30,late"), {}, "line 3 has 'late' in column 'arrival'"),
        (table("9:25,13:05", "22:30,"), {}, "line 3 has nothing in column 'arrival'"),
        (table("9:25+01:00,13:05", "22:30,1:10"), {}, "every time needs its offset"),
        (table("9:25 EST,13:05 CST", "22:30 CST,1:10 PST"), {}, "every time needs its offset"),
        (table("100,200", "300,400"), {}, "bare number.*time_unit="),
        (table("9.25,13.05", "22.30,23.10"), {}, "bare number.*time_unit="),
        (table("100,275", "300,400"), {"time_unit": "hhmm"}, "'275'.*not a time as hhmm"),
        (PLAIN.replace("arrival", "x"), {}, "no column of arrivals among"),
        (PLAIN.replace("B,C", ",C"), {}, "line 3 has nothing in column 'origin'"),
        (table("9:25,13:05,0", "22:30,1:10,5", f"{HEADER},seats"), {}, "line 2 has '0' in col"),
        (table("9:25,13:05,?", "22:30,1:10,5", f"{HEADER},km"), {"cost": "length"}, "not a length"),
        (PLAIN, {"join": 100}, "needs their coordinates"),
    ],
)
def test_a_refusal_names_its_cause(text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_what_counts_as_a_timetable():
    long = PLAIN + "A,B,9:25,13:05\n" * 5000
    assert is_timetable(gzip.compress(long.encode()), "") and is_timetable(
        long.encode("utf-16"), ""
    )
    others = ["1 2\n2 3\n", "departure,arrival,km\nA,B,3\n", "from,to,start,end\nA,B,1,2\n", "\0\1"]
    assert not any(is_timetable(text.encode(), "") for text in others)
    assert read_as_graph(PLAIN).labels == ["A", "B", "C"]


def test_typed_options_survive_json():
    options = TimetableOptions(
        date=dt.date(2024, 1, 2),
        seats="bus=60; 5",
        alliances="A+B, C+D",
        window="22:00-2am",
        interline="1h",
    )
    assert (options.date, options.window, options.interline) == ("2024-01-02", (79200, 93600), 3600)
    assert TimetableOptions(**json.loads(json.dumps(dataclasses.asdict(options)))) == options


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"date": "01/02/2024"}, "write it as 2024-12-16"),
        ({"seats": "many"}, "not a number of seats"),
        ({"seats": "1,200"}, "without a thousands mark"),
        ({"seats": "bus=5, bus=6"}, "given twice"),
        ({"seats": {"bus": 0}}, "at least 1"),
        ({"min_connection": "a while"}, "not a duration"),
        ({"min_connection": 0}, "positive"),
        ({"alliances": "AA, AS"}, "not a list of alliances"),
        ({"window": "morning"}, "not a window"),
        ({"join": -1}, "join must be"),
        ({"columns": "colour=3"}, "not 'colour'"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        TimetableOptions(**options)


@pytest.mark.skipif(not SHARED.exists(), reason="needs ../shared")
@pytest.mark.parametrize(("name", "n_legs"), [("airtran", 763), ("southwest", 3485)])
def test_real_flights_and_their_demand(name, n_legs):
    timetable = spp.read_timetable(SHARED / f"{name}_flights.csv", seats=1)
    run = spp.simulate(timetable, demands=spp.read_demand(SHARED / f"{name}_demand.csv"), seed=1)
    assert timetable.n_edges == n_legs and len(run.t) > n_legs / 2

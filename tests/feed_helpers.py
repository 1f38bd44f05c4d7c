"""A small GTFS feed, whose files a test can replace."""

import io
import zipfile

from spp.files.timetables import TimetableOptions, parse_timetable

CALLS = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
FEED = {
    "agency": "agency_id,agency_name\nr,Rail\nb,Buses\n",
    "stops": (
        "stop_id,stop_name,stop_lat,stop_lon,parent_station\n"
        "a,Aarau,47.0,8,\nb,Bern,47.1,8,\nb1,Bern 1,47.1,8,b\nb2,Bern 2,47.1,8,b\n"
        "c,Chur,47.4,8,\nd,Chur,47.4005,8,\nx,Unused,48,8,\n"
    ),
    "routes": "route_id,agency_id,route_short_name,route_type\nr1,r,IC,2\nr2,b,10,700\n",
    "trips": "route_id,service_id,trip_id\nr1,week,train\nr2,week,bus\nr2,fair,extra\n",
    "calendar": (
        "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
        "week,1,1,1,1,1,0,0,20240101,20240131\n"
    ),
    "stop_times": CALLS
    + "train,08:00:00,08:00:00,a,1\ntrain,08:10:00,08:12:00,b1,2\ntrain,08:40:00,08:40:00,c,3\n"
    + "bus,08:15:00,08:15:00,b2,1\nbus,09:00:00,09:00:00,d,2\n"
    + "extra,10:00:00,10:00:00,d,1\nextra,10:30:00,10:30:00,a,2\n",
}


def feed(folder="", encode=str.encode, **files):
    """A zip. A file that is given as `None` is left out."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in (FEED | files).items():
            if text is not None:
                archive.writestr(f"{folder}{name}.txt", encode(text))
    return data.getvalue()


def read(content, nodes=None, **options):
    data = content.encode() if isinstance(content, str) else content
    return parse_timetable(data, "the file", TimetableOptions(**options), nodes and nodes.encode())


def legs(timetable):
    return [timetable.link_name(row) for row in range(timetable.n_edges)]

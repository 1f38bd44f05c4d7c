"""The fixed networks that Step, Live and Network all offer."""

from collections.abc import Callable
from typing import NamedTuple

from spp.graphs.flights import us_flights
from spp.graphs.samples import AIRLINE_CREDIT, karate_club, river_town, us_airlines
from spp.graphs.timetable import AnyNetwork


class Sample(NamedTuple):
    title: str
    build: Callable[[], AnyNetwork]
    remark: str


SAMPLES = {
    "karate": Sample("Karate club", karate_club, "Friendships recorded by W. W. Zachary (1977)."),
    "airlines": Sample("US airlines", us_airlines, AIRLINE_CREDIT),
    "airline-costs": Sample(
        "US airlines with costs",
        lambda: us_airlines(costs=True),
        "An illustration: cost is kilometres, and capacity the carriers on a route. "
        + AIRLINE_CREDIT,
    ),
    "town": Sample("River town", river_town, "An invented town: costs are minutes."),
    "flights": Sample(
        "Flights (illustration)",
        us_flights,
        "An illustration: the routes are real; carriers, times and seats are invented. "
        + AIRLINE_CREDIT,
    ),
}
ON_US_MAP = ("airlines", "airline-costs", "flights")
SAMPLE_CHOICES = {sample.title: name for name, sample in SAMPLES.items()}
# Without the file's name: a list does not redraw a chosen entry whose label alone has changed.
UPLOAD_CHOICE = {"Your upload": "upload"}

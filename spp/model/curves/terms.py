"""What tells the curves of one experiment on a timetable apart."""

from dataclasses import dataclass

from ...graphs.timetable import Timetable
from ..budget import Budget


@dataclass(frozen=True)
class Terms(Budget):
    """A budget on a timetable, with the cooperation between carriers under which it is spent."""

    cooperation: str = "full"

    def apply(self, timetable: Timetable) -> Timetable:
        is_same = timetable.rules.cooperation == self.cooperation
        return timetable if is_same else timetable.replace(cooperation=self.cooperation)

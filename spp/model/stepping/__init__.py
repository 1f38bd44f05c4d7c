"""A run seen one demand at a time, forwards or backwards, refused demands included."""

from .forecast import Forecast
from .journey import Journey
from .outcome import Outcome
from .timeline import Choice, Timeline

__all__ = ["Choice", "Forecast", "Journey", "Outcome", "Timeline"]

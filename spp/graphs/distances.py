"""How far apart places are."""

import numpy as np

EARTH_RADIUS_KM = 6371.0


def great_circle_km(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Between rows of (longitude, latitude)."""
    (lon1, lat1), (lon2, lat2) = np.radians(start.T), np.radians(end.T)
    haversine = np.sin((lat2 - lat1) / 2) ** 2
    haversine += np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))


def on_globe(places: np.ndarray) -> np.ndarray:
    """Rows of (longitude, latitude) as points in space, in km from the Earth's centre."""
    lon, lat = np.radians(places.T)
    directions = (np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat))
    return EARTH_RADIUS_KM * np.column_stack(directions)

"""The model on a timetable: itineraries of legs, each with its seats."""

"""Graphs: the container, random families, samples and file readers."""

"""Launching, following and reopening sweeps; the tabs that show results embed it."""

"""What every tab builds on: the visit, the look, controls, plots and links."""

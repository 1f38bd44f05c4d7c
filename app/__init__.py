"""The dashboard: state and views on top of the spp library."""

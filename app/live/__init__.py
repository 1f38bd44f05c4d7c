"""The Live tab: curves that grow while the engine runs."""

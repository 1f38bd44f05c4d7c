"""The Network tab: your own network, which of its links go first, and sweeps on it."""

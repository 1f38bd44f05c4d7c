"""The Step tab: one demand at a time, on a network small enough to draw."""

"""The guided tour: short lessons, each of which sets a tab's controls."""

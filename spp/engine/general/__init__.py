"""The model with costs, directions, capacities and any demand."""

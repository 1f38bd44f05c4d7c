"""The paper's model: an undirected graph, unit costs and capacities, uniform demand."""

"""Networks from what is already in memory: data frames, matrices, and the graphs of NetworkX and igraph."""

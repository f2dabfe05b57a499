"""Where solutions go: trajectories, cycles, separatrices and basins."""

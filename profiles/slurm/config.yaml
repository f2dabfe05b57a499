# docs/cluster.md explains these, and docs/performance.md has the measurements behind them.
executor: slurm
jobs: 200
retries: 2 # each with more memory and time
latency-wait: 60
slurm-init-seconds-before-status-checks: 10

# A study's small jobs share one allocation, and at most four of them run in it at once.
set-resource-scopes: {seats: local}
resources: {seats: 4}

default-resources:
  seats: 1
  mem_mb: 600 * attempt
  runtime: 2 * attempt**2 # minutes; a group's is the sum along its longest chain

set-resources:
  trajectories: {runtime: 10 * attempt**2}
  attractors: {runtime: 15 * attempt**2, mem_mb: 1000 * attempt}
  patterns: {runtime: 10 * attempt**2}
  basin_part: {runtime: 15 * attempt**2}
  sweep: {runtime: 15 * attempt**2}
  cycle_branches: {runtime: 15 * attempt**2}
  regime_map: {runtime: 15 * attempt**2, mem_mb: 1000 * attempt}
  cycle_curves: {runtime: 15 * attempt**2, mem_mb: 1000 * attempt}
  map_strip: {runtime: 15 * attempt**2, mem_mb: 1000 * attempt}
  batch_part: {runtime: 15 * attempt**2, mem_mb: 1000 * attempt}
  batch: {runtime: 10 * attempt**2, mem_mb: 1000 * attempt}
  gather: {runtime: 10 * attempt**2}
  compare: {runtime: 10 * attempt**2, mem_mb: 1000 * attempt}

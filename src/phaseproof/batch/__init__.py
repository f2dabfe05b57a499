"""The feasible equilibria of many parameter sets: in floating point where that is sure, and else one set at a time."""

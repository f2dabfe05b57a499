"""Equilibria, stability, trajectories and bifurcations of small ODE models, from one YAML file."""

__version__ = "0.1.0"

"""Snakemake finds a logger plugin by this package's name. `profiles/default` chooses it."""

from phaseproof.console.handler import LogHandler

__all__ = ["LogHandler"]

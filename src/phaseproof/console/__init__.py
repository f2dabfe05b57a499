"""This package shows a run's progress and its errors, in place of Snakemake's account of every job."""

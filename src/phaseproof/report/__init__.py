"""Figures and pages, made from the study and its tables alone."""

"""This package turns the system of equations in a LaTeX paper into a study."""

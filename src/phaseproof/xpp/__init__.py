"""XPPAUT's .ode files, as studies. Nothing in them is run."""

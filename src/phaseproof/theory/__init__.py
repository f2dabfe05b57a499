"""What holds for all parameter values: the analysis that papers do by hand."""

"""One module per rule of the workflow, each with a function `run` that reads, calls and writes."""

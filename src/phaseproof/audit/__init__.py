"""Published statements, judged against what was computed."""

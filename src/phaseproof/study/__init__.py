"""Text in, validated `Study` out. The Snakefile imports this, so nothing here may import slowly."""

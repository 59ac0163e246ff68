"""From people's files to a table of readings: all the parsing, and nothing else."""

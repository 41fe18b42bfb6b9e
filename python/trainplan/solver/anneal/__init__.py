"""The default search: simulated annealing in rounds."""

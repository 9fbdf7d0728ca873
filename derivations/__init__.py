"""The catalogue: results in population dynamics, a folder a topic."""

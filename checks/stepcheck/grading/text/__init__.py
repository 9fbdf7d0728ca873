"""From what a student typed to answers and steps of working."""

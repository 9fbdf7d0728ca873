"""From paths to a report: worker processes, the cache, the baseline and the configuration."""

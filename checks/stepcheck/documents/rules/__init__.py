"""The gate, and a small named rule for each reason to report a failure or to hold back."""

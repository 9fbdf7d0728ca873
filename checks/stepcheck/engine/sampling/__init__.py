"""Points that meet a claim's assumptions."""

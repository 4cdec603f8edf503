"""The tabs that every device has beside its own panel."""

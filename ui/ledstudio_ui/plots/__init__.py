"""Plots. They read twins and predictions, never controls."""

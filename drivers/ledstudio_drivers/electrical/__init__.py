"""Electrical models that several chips share."""

ASSUMPTIONS = (
    "Temperatures are those of the steady state, from the datasheet's θJA, even for a short pulse.",
    "An LED's forward voltage does not change with its temperature.",
    "Below its headroom a sink acts as a resistor.",
    "The supply has no resistance of its own.",
)
"""What every chip's model takes for granted."""

"""Electrical models that several chips share."""

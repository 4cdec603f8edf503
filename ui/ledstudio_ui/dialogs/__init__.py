"""Dialogs. None of them opens while the user is tuning."""

"""An open project at work: its history, its twins, what plays, and what is connected. No Qt."""

from .session import Session

__all__ = ["Session"]

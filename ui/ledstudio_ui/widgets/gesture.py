"""The drag in progress. Edits made during one drag are undone as one step."""

_current: object = None


def begin() -> None:
    global _current
    _current = object()


def end() -> None:
    global _current
    _current = None


def current() -> object:
    return _current

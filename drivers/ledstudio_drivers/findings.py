"""Notes, warnings and errors about a script or a board."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum


class Severity(StrEnum):
    NOTE = "note"
    WARNING = "warning"
    ERROR = "error"


@dataclass(frozen=True, slots=True)
class Finding:
    """The message gives the value, the limit and the remedy."""

    severity: Severity
    code: str
    message: str
    device: str = ""
    line: int | None = None
    beyond_rating: bool = False
    """Real hardware gets this only after the user confirms."""
    size: float = 0.0
    """Ranks findings of one code, so that a script reports its worst moment."""

    def about(self, device: str, line: int | None = None) -> "Finding":
        return replace(self, device=device, line=line, message=f"{device}: {self.message}")


def gravest_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: -list(Severity).index(finding.severity))


def note(code: str, message: str, size: float = 0.0) -> Finding:
    return Finding(Severity.NOTE, code, message, size=size)


def warning(code: str, message: str, size: float = 0.0) -> Finding:
    return Finding(Severity.WARNING, code, message, size=size)


def error(code: str, message: str, size: float = 0.0) -> Finding:
    return Finding(Severity.ERROR, code, message, size=size)


def over_rating(
    code: str, message: str, size: float = 0.0, severity: Severity = Severity.WARNING
) -> Finding:
    return Finding(severity, code, message, beyond_rating=True, size=size)

"""Ways to reach chips. A plugin subclasses `Transport` and registers it as an entry point."""

from ..errors import Fault, HardwareError
from .contract import Adapter, Assurance, Reply, Transport, Wire
from .faults import no_answer

__all__ = [
    "Adapter",
    "Assurance",
    "Fault",
    "HardwareError",
    "Reply",
    "Transport",
    "Wire",
    "no_answer",
]

"""FT232H, FT2232H and FT4232H adapters, on pyftdi."""

from .transport import FtdiTransport

__all__ = ["FtdiTransport"]

"""Transports by URL scheme, found through the `ledstudio.transports` entry points."""

from collections.abc import Sequence
from functools import cache
from importlib.metadata import EntryPoint, entry_points

from ..device import Device, check_addresses
from ..errors import Fault, HardwareError, InputError, unknown
from .contract import Transport


@cache
def _entry_points() -> dict[str, EntryPoint]:
    return {point.name.lower(): point for point in entry_points(group="ledstudio.transports")}


def transport_type(scheme: str) -> type[Transport]:
    if scheme not in _entry_points():
        raise InputError(unknown("transport", scheme, _entry_points()))
    try:
        found: type[Transport] = _entry_points()[scheme].load()
    except Exception as error:  # other people's code
        message = f"The {scheme} transport failed to load: {error!r}. Repair or remove it."
        raise HardwareError(Fault.NO_LIBRARY, message) from error
    return found


def transport_for(url: str, devices: Sequence[Device]) -> Transport:
    """The transport that `url` names, not yet opened."""
    check_addresses(devices)
    return transport_type(url.partition(":")[0].strip().lower())(url, devices)

"""Hypothesis strategies for settings that each chip can hold."""

from hypothesis import strategies as st

from ledstudio_drivers.chips import mp3397


def _codes(field):
    allowed = [code for code in range(1 << field.width) if code not in field.reserved]
    # Zero and the ends are where planners go wrong.
    return st.sampled_from([allowed[0], allowed[1], allowed[-1]]) | st.sampled_from(allowed)


@st.composite
def settings_of(draw, device):
    if not device.chip.registers:
        return mp3397.Settings(
            enabled=draw(st.booleans()),
            duty=draw(st.integers(0, 20)) / 20,
            **draw(st.sampled_from([{"dimming": "dc"}, {}, {"frequency_hz": 1000.0}])),
        )
    registers = {
        register.address: sum(draw(_codes(f)) << f.lowest_bit for f in register.fields)
        for register in device.chip.registers
    }
    return device.planner.decode(registers)

"""SemPulse timing (SC644 datasheet). The line idles high, and a value N is N + 1 low pulses."""

PULSE_US = (0.75, 250)
ADDRESS_HOLD_US = (500, 5000)
DATA_HOLD_US = 500
RESYNC_US = 12_000
"""High for this long, the chip expects an address whatever came before."""
LONGEST_FRAME_US = 4000
"""What to allow for one frame, with its holds."""

"""The NCP5608's charge pump and ratings."""

from collections.abc import Iterator

from ...electrical.charge_pump import ChargePump
from ...electrical.ratings import Operating, Ratings, peak_findings, range_findings
from ...electrical.sinks import lit_channels
from ...findings import Finding, over_rating
from ...outputs import Drive, Output, Prediction
from .settings import BLOCK, Board

BACKLIGHT_LIMIT_MA = 30.0
FLASH_LIMIT_MA = 100.0
TOTAL_LIMIT_MA = 500.0
PUMP = ChargePump(modes=((1, 0.5), (1.33, 1.5), (1.5, 2.0), (2, 3.0)), headroom_v=0.3, clamp_v=5.0)
RATINGS = Ratings(
    supply_v=(2.7, 5.5),
    absolute_max_v=7.0,
    theta_ja_c_per_w=160,
    junction_max_c=125,
    shutdown_c=160,
)


def limit_ma(index: int) -> float:
    return BACKLIGHT_LIMIT_MA if index < BLOCK else FLASH_LIMIT_MA


def predict(board: Board, drive: Drive) -> Prediction:
    pumped = PUMP.solve(board, drive)
    input_ma = pumped.input_ma + (0.5 if any(drive.peak_ma) else 0.005)
    point = Operating(
        pumped.outputs,
        input_ma,
        input_ma * board.vin_v,
        values={"pump_ratio": pumped.ratio},
        findings=[*pumped.findings, *_findings(board, drive)],
    )
    return RATINGS.predict(board, point, tolerance=0.02 + board.tolerance)


def _findings(board: Board, drive: Drive) -> Iterator[Finding]:
    lit = lit_channels(board, drive)
    for first, block, name, ohm in (
        (0, "backlight", "rbk", board.rbk_ohm),
        (BLOCK, "flash", "rfl", board.rfl_ohm),
    ):
        remedy = "The reference current must be 1 µA to 100 µA, so change the resistor"
        yield from range_findings(name, name, ohm, (6e3, 600e3), "Ω", remedy)
        asked = (
            Output(board.channels[i], drive.peak_ma[i], 1.0) for i in lit if 0 <= i - first < BLOCK
        )
        yield from peak_findings(asked, limit_ma(first), f"Lower the {block}, or raise {name}")
    sum_ma = sum(drive.peak_ma[index] for index in lit)
    if sum_ma > TOTAL_LIMIT_MA + 1e-6:
        yield over_rating(
            "total-current",
            f"The LEDs draw {sum_ma:.0f} mA, above the NCP5608's {TOTAL_LIMIT_MA:g} mA. "
            "Lower the flash, or dim the backlight while it fires.",
            sum_ma,
        )

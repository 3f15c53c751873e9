"""One problem, solved by spinfinity and by a rival."""

from dataclasses import dataclass
from pathlib import Path

from tuning import Time

EXAMPLES = Path(__file__).resolve().parents[3] / "configs/examples"


@dataclass
class Duel:
    title: str
    tolerance: float
    #: With its own search for a grid, and its error estimate. If None, the next one is judged.
    ours: Time | None
    #: Told the cheapest grid, as the rival is; None if it has no such way.
    on_a_grid: Time | None
    rival_name: str
    rival: Time
    #: How many times as fast ours should be.
    target: float

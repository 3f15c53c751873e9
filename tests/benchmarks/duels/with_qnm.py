"""The duels' modes from Stein's package qnm, which runs in a Python of its own."""

import numpy as np
from qnm.schwarzschild.overtonesequence import SchwOvertoneSeq
from qnm.spinsequence import KerrSpinSeq

from tuning import Array, answer


def overtones(tolerance: float) -> Array:
    sequence = SchwOvertoneSeq(s=-2, l=2, n_max=7, tol=tolerance, cf_tol=tolerance)
    sequence.find_sequence()
    return np.array(sequence.omega[:8])


def near_extremal(tolerance: float) -> Array:
    sequence = KerrSpinSeq(s=-2, l=2, m=2, n=0, a_max=0.99, tol=tolerance, cf_tol=tolerance)
    sequence.do_find_sequence()
    return np.array(sequence.omega[-1:])


RUNGS = [(10.0**-k,) for k in range(7, 14)]

# The first calls compile.
overtones(1e-7)
near_extremal(1e-7)
answer({"quasinormal-modes": [(overtones, RUNGS)], "kerr-modes": [(near_extremal, RUNGS)]})

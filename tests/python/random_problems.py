"""random_problems.py COUNT [FIRST]: well-posed problems with exact solutions, in random units.

It fails if one is wrong by more than three times its stated error, if more than 0.5% are refused,
or if more than one estimate in ten is 100 times the true error and round-off.
"""

import multiprocessing
import sys
import time
import warnings
from dataclasses import dataclass

import spinfinity
from problem_families import draw

# The exact values are worked out in double.
ROUND_OFF = 1e-14


@dataclass
class Verdict:
    seed: int
    seconds: float = 0
    refusal: str = ""
    #: What is wrong by more than three times its stated error.
    wrong: str = ""
    is_loose: bool = False


def judge(seed):
    problem = draw(seed)
    file = problem.run_file()
    points = problem.points(12)
    file["output"]["probes"] = [
        {name: f"{s}*1e{problem.lengths[name]}" for name, s in point.items()} for point in points
    ]
    start = time.process_time()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            summary = spinfinity.run(file, threads=1).summary
    except spinfinity.Error as error:
        return Verdict(seed, time.process_time() - start, refusal=str(error))
    verdict = Verdict(seed, time.process_time() - start)

    exact = [problem.values_at(point) for point in points + problem.points(60)]
    sizes = {name: max(abs(at[name][0]) for at in exact) * exact[0][name][1] for name in exact[0]}
    largest, worst = max(sizes[field] for field in problem.units), 0
    for probe, at in zip(summary["probes"], exact):
        for name, (value, unit) in at.items():
            found, stated = probe["values"][name], probe["errors"][name]
            if found is None:
                verdict.wrong = f"{name} diverges at {probe['at']}"
                continue
            error = abs((complex(*found) if isinstance(found, list) else found) - value * unit)
            if stated is not None and error > 3 * stated + 3 * ROUND_OFF * sizes[name]:
                verdict.wrong = f"{name} is off by {error:.1e} at {probe['at']}, and not {stated}"
            worst = max(worst, error / largest if name in problem.units else 0)
    estimate = summary["error_estimate"]
    if worst > 3 * estimate + 3 * ROUND_OFF and estimate < 0.3:
        verdict.wrong = f"the error is {worst:.1e}, and not {estimate:.1e}"
    verdict.is_loose = estimate > 100 * max(worst, ROUND_OFF)
    return verdict


def main(count, first=0):
    verdicts = []
    with multiprocessing.Pool() as pool:
        for verdict in pool.imap_unordered(judge, range(first, first + count)):
            verdicts.append(verdict)
            if verdict.wrong or verdict.refusal or verdict.seconds > 3:
                print(
                    f"{verdict.seed}, {verdict.seconds:.1f} s: {verdict.wrong}{verdict.refusal}",
                    flush=True,
                )
    wrong, refused, loose = (
        sum(bool(getattr(each, key)) for each in verdicts)
        for key in ("wrong", "refusal", "is_loose")
    )
    print(
        f"{count} problems: {wrong} wrong, {refused} refused, {loose} with a loose estimate"
    )
    return 0 if wrong == 0 and refused <= count / 200 and loose <= count / 10 else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

"""Times spinfinity beside the strongest rival for each of some problems, and prints JSON.

Its arguments are a Python that has the peers, and the names of the groups to run.
"""

import dataclasses
import json
import sys

import black_holes
import nonlinear
import scans

GROUPS = {"nonlinear": nonlinear.duels, "black_holes": black_holes.duels, "scans": scans.duels}

rows = [duel for name in sys.argv[2:] for duel in GROUPS[name](sys.argv[1])]
print(json.dumps([dataclasses.asdict(row) for row in rows]))

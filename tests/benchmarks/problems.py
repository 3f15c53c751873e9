"""The run files of the benchmark, each with the values that it should give at its probes."""

import math
import random
from dataclasses import dataclass
from decimal import Decimal
from typing import Iterable, Sequence

import exact

# The corner of the causal domain, where errors are largest, is among them.
POINTS = [("1", "0"), ("1", "0.25"), ("1", "0.5"), ("0.5", "0.25"), ("0.25", "0.8")]
BETA = [f"beta{n}" for n in range(5)]
PAPER_GRIDS = """
[time]
basis = "chebyshev-radau"
map = "identity"
[space]
basis = "chebyshev-lobatto"
map = "causal"
"""


@dataclass
class Problem:
    text: str
    # For each probe, by the output's name. A complex value is its two parts.
    expected: list[dict[str, list[Decimal]]]


def probes(names: Sequence[str], points: Iterable[Sequence[str]]) -> str:
    tables = (", ".join(map(" = ".join, zip(names, point))) for point in points)
    return "[output]\nprobes = [" + ", ".join(f"{{ {table} }}" for table in tables) + "]\n"


def polynomial(series: Sequence[Decimal]) -> str:
    return " + ".join(f"({c:.20g})*rho^{k}" for k, c in enumerate(series) if c)


def beta_problem(text: str, data: Sequence[tuple[Decimal, Decimal]]) -> Problem:
    values = (exact.spin2(2, 3, data, Decimal(tau), Decimal(rho)) for tau, rho in POINTS)
    expected = [{name: [value] for name, value in zip(BETA, fields)} for fields in values]
    return Problem(text + PAPER_GRIDS + probes(("tau", "rho"), POINTS), expected)


def spin2_beta(first: str, last: str) -> str:
    equation = '[equation]\nplugin = "spin2-beta"\nell = 2\n'
    return f'{equation}[data]\nbeta0 = "{first}"\nbeta4 = "{last}"'


def paper() -> Problem:
    data = zip(exact.cosine_series(2 * exact.PI, 140), exact.decay_series(Decimal(1), 140))
    return beta_problem(spin2_beta("cos(2*pi*rho)", "exp(1 - rho)"), list(data))


def plugin_and_formula() -> tuple[Problem, Problem]:
    """One problem with polynomial data, for `spin2-beta` and typed into `formula`."""
    data = [(Decimal(a), Decimal(b)) for a, b in ((1, 2), (-1, 0), (0, 1), (3, -1))]
    initial = [exact.spin2(2, 3 + k, [data[k]], Decimal(), Decimal()) for k in range(len(data))]
    fields = [polynomial(series) for series in zip(*initial)]
    typed = f"""
[equation]
plugin = "formula"
coordinates = ["tau", "rho"]
fields = {BETA}
parameters = {{ p = 3, l0 = "sqrt(6)", l1 = 2 }}
equations = [
  "(1 - tau)*dtau(beta0) + rho*drho(beta0) = l1*beta1 + (2 - p)*beta0",
  "dtau(beta1) = (l0*beta2 - l1*beta0)/2 + beta1",
  "dtau(beta2) = l0*(beta3 - beta1)/2",
  "dtau(beta3) = (l1*beta4 - l0*beta2)/2 - beta3",
  "(1 + tau)*dtau(beta4) - rho*drho(beta4) = (p - 2)*beta4 - l1*beta3",
]
[data]
""" + "\n".join(f'{name} = "{field}"' for name, field in zip(BETA, fields))
    return beta_problem(spin2_beta(fields[0], fields[4]), data), beta_problem(typed, data)


def whole_space() -> Problem:
    """A pulse whose waveform is known in closed form."""
    times = [Decimal(u) for u in ("-3", "-0.25", "0.5", "2")]
    text = """
equation = { plugin = "spin2-global", ell = 2 }
data = { psi2 = "1/(1 + r^2)^(5/2)", psi_odd = 0 }
""" + probes("u", [[str(u)] for u in times])
    values = (-10 * u * (3 - 4 * u * u) / (24 * (1 + u * u) ** 9).sqrt() for u in times)
    return Problem(text, [{"waveform": [value]} for value in values])


def regge_wheeler() -> Problem:
    """It has no closed form. The values are from an independent code, to twelve decimals."""
    text = """
[equation]
plugin = "regge-wheeler"
spin = 2
ell = 2
[data]
psi = "1 + sigma*(1 - sigma)"
psi_tau = 0
[time]
end = 100
""" + probes(("tau", "sigma"), [("5", "0"), ("5", "1"), ("100", "0")])
    values = ("-0.162603386912", "0.173249259047", "1.27842e-7")
    return Problem(text, [{"psi": [Decimal(value)]} for value in values])


def bump_in_a_potential() -> Problem:
    """Zerilli's equation with a small, distant hill. The value is good to about 1e-10."""
    text = """
[equation]
plugin = "formula"
coordinates = ["tau", "s"]
fields = ["psi", "rate"]
equations = [
  "dtau(psi) = rate",
  "(1 + s)*dtau(rate) = ds(s^2*(1 - s)*ds(psi)) + (1 - 2*s^2)*ds(rate) - 2*s*rate - V*psi",
]
[equation.parameters]
V = "s + 4/3 + 224/(3*(4 + 3*s)^2) + exp(-(1/s + log(1/s - 1) - 10)^2/2)/(1000*s^2*(1 - s))"
[data]
psi = "exp(-100*(s - 0.4)^2)"
rate = 0
[time]
end = 40
slabs = 20
[accuracy]
tolerance = 1e-8
""" + probes(("tau", "s"), [("20", "0")])
    return Problem(text, [{"psi": [Decimal("0.0010081767")]}])


def schwarzschild_wave() -> Problem:
    series = exact.static_wave_series(2, 30)
    points = [("0.25", "0.5"), ("0.5", "0.25"), ("0.9", "0.5"), ("0.999", "0.1")]
    text = f"""
[equation]
plugin = "conformal-wave"
background = "schwarzschild"
ell = 2
[data]
f = "{polynomial(series)}"
f_tau = "{polynomial([-k * c for k, c in enumerate(series)])}"
""" + probes(("tau", "rho"), points)
    places = (Decimal(rho) * (1 - Decimal(tau)) for tau, rho in points)
    values = (sum((c * x**k for k, c in enumerate(series)), Decimal()) for x in places)
    return Problem(text, [{"f": [value]} for value in values])


def field(modes: Iterable[tuple[int, int]], general: bool = True) -> Problem:
    """The modes (ell, m) of `spin2-field`, each with data of its own.

    General data are complex, for alpha and beta. The others are like the paper's: real, for beta.
    """
    tau, rho, cosine, sine = (Decimal(text) for text in ("0.25", "0.8", "0.8", "0.6"))
    draw = random.Random(1)
    lines = []
    totals = [[Decimal(), Decimal()] for _ in range(5)]
    for ell, m in modes:
        re, im, first, last, frequency, rate = (
            Decimal(draw.randint(100, 2000)) / 1000 for _ in range(6)
        )
        size = f"({re} + {im}*i)"
        alpha = f'alpha0 = "{size}*{first}", alpha4 = "{size}*{last}", '
        if not general:
            size, alpha, im, first, last = str(re), "", Decimal(), Decimal(), Decimal()
        lines.append(
            f"{{ ell = {ell}, m = {m}, {alpha}"
            f'beta0 = "{size}*cos({frequency}*rho)", beta4 = "{size}*exp(1 - {rate}*rho)" }},\n'
        )
        beta = zip(exact.cosine_series(frequency, 30), exact.decay_series(rate, 30))
        for n, value in enumerate(exact.spin2(ell, ell, [(first, last), *beta], tau, rho)):
            value *= rho**ell * exact.harmonic(2 - n, ell, m, cosine, sine)
            totals[n] = [totals[n][0] + re * value, totals[n][1] + im * value]
    point = (str(tau), str(rho), repr(2 * math.atan2(sine, cosine)), "0")
    text = f'[equation]\nplugin = "spin2-field"\nmodes = [\n{"".join(lines)}]\n'
    text += probes(("tau", "rho", "theta", "phi"), [point])
    return Problem(text, [{f"phi{n}": parts for n, parts in enumerate(totals)}])


def layers(in_time: bool) -> Problem:
    """sin(3x), at rest or decaying by conduction, for any number of domains."""
    points = [("0.2", "0.3"), ("1", "0.77")]
    if in_time:
        system = 'coordinates = ["t", "x"]\nequations = ["dt(u) = dx(dx(u))/9"]'
        # The round-off of a second derivative grows as the domains shrink.
        rest = '[data]\nu = "sin(3*x)"\n[accuracy]\nextended = true\n[time]\nn = 16\n'
        rest += probes("tx", points)
    else:
        system = 'coordinates = { space = "x" }\nequations = ["dx(dx(u)) - u = -10*sin(3*x)"]'
        rest = probes("x", [point[1:] for point in points])
    ends = '{ at = "start", equation = "u = 0" }, { at = "end", equation = "dx(u) = 3*u/tan(3)" }'
    text = f'[equation]\nplugin = "formula"\nfields = ["u"]\n{system}\nboundary = [{ends}]\n{rest}'
    values = (math.sin(3 * float(x)) * math.exp(-float(t) * in_time) for t, x in points)
    return Problem(text, [{"u": [Decimal(value)]} for value in values])

"""Functions, arrays and SymPy's expressions as data and as coefficients."""

import functools
import math
import pickle
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
import pytest
import sympy
import xarray
from conftest import Settings, command
from numpy.testing import assert_allclose, assert_array_equal

import spinfinity

pytestmark = pytest.mark.filterwarnings("error::spinfinity.SpinfinityWarning")
X = np.linspace(0, 1, 201)
CHEBYSHEV = (1 - np.cos(np.pi * np.arange(65) / 64)) / 2
RINGDOWN = {"equation": {"plugin": "regge-wheeler", "spin": 2, "ell": 2}, "time": {"end": 4}}


def formula(equation: str, coordinates: Any = ("t", "x"), **options: Any) -> Settings:
    own = {"coordinates": coordinates, "fields": ["u"], "equations": [equation]}
    return {"equation": {"plugin": "formula", **own, **options}}


def conduction(kappa: Any) -> Settings:
    ends = [{"at": "start", "equation": "u = 0"}, {"at": "end", "equation": "u = 1"}]
    return formula("dx(k*dx(u)) = 0", {"space": "x"}, boundary=ends, parameters={"k": kappa})


@pytest.mark.parametrize("factor", [1, 2 - 1j])
def test_four_forms_of_the_data_give_one_solution(factor: complex) -> None:
    def function(sigma: Any) -> Any:
        return factor * np.cos(3 * sigma) * np.exp(-sigma)

    s = sympy.Symbol("sigma")
    text = f"({factor.real} + {factor.imag}*i)*cos(3*sigma)*exp(-sigma)"
    forms = [text, function, (CHEBYSHEV, function(CHEBYSHEV))]
    forms.append(factor * sympy.cos(3 * s) * sympy.exp(-s))
    solutions = [spinfinity.run(RINGDOWN, data={"psi": form, "psi_tau": 0}) for form in forms]
    values = [each["psi"](np.linspace(0, 4, 9)[:, None], X) for each in solutions]
    for other in values[1:]:
        assert_allclose(other, values[0], rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    "kappa",
    [
        lambda x: 1 + x,
        np.polynomial.Polynomial([1, 1]),
        (X, 1 + X),
        np.c_[X, 1 + X],
        xarray.DataArray(1 + X, {"r": X}, "r"),
        1 + sympy.Symbol("x"),
    ],
)
def test_a_coefficient_is_stored_and_runs_again_without_it(kappa: Any) -> None:
    solution = spinfinity.run(conduction(kappa), output__derived={"q": "k*dx(u) + dx(k)"}, out="a")
    assert_allclose(solution["u"](X), np.log2(1 + X), rtol=0, atol=1e-12)
    assert_allclose(spinfinity.load("a")["q"](X), 1 + 1 / np.log(2), rtol=1e-10)
    assert command("run", "a/run.toml", "--out", "b").returncode == 0
    assert_array_equal(spinfinity.load("b")["u"](X), solution["u"](X))
    assert_array_equal(spinfinity.run(solution.settings)["u"](X), solution["u"](X))
    assert pickle.loads(pickle.dumps(solution))["q"](0.5) == pytest.approx(solution["q"](0.5))


@pytest.mark.parametrize("place", [0.3, 1 / 3, 0.5, 0.999])
def test_a_step_in_a_coefficient_keeps_the_flux_continuous(place: float) -> None:
    solution = spinfinity.run(conduction(lambda x: np.where(x < place, 1, 4)))
    exact = np.minimum(X, place) + np.maximum(X - place, 0) / 4
    assert_allclose(solution["u"](X), exact / exact[-1], rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: abs(x - 0.37),
        lambda x: np.exp(-(((x - 0.4321) / 2e-3) ** 2)),
        lambda x: np.sin(200 * x),
        lambda x: np.sin(x - 0.5) / (x - 0.5),
        lambda x: np.interp(x, X[::20], np.cos(3 * X[::20])),
        lambda x: 3,
    ],
)
def test_hard_functions_are_followed(function: Any) -> None:
    solution = spinfinity.run(formula("dt(u) = 0"), data__u=function, accuracy__tolerance=1e-10)
    x = np.linspace(0.0001, 1, 5000)
    assert_allclose(solution["u"](1, x), function(x), rtol=0, atol=3e-10)


@pytest.mark.parametrize(
    "function, most",
    [
        (lambda x: np.cos(3 * x).astype(np.float32), 1e-5),
        (lambda x: np.round(np.cos(3 * x), 6), 1e-4),
        (lambda x: np.interp(x, X, np.cos(3 * X)), 1e-3),
    ],
)
def test_a_functions_noise_enters_the_estimate(function: Any, most: float) -> None:
    with pytest.warns(spinfinity.SpinfinityWarning):
        solution = spinfinity.run(formula("dt(u) = 0"), data__u=function)
    x = np.linspace(0, 1, 777)
    assert abs(solution["u"](1, x) - function(x)).max() <= solution.summary["error_estimate"] < most
    with pytest.raises(spinfinity.NumericalError):
        spinfinity.run(formula("dt(u) = 0"), data__u=function, accuracy__tolerance=1e-12)


def test_a_narrow_source_is_not_missed() -> None:
    width, centre = 3e-5, 0.4321
    ends = [{"at": end, "equation": "u = 0"} for end in ("start", "end")]
    parameters = {"f": lambda x: 1 + np.exp(-(((x - centre) / width) ** 2)) / width}
    settings = formula("-dx(dx(u)) = f", {"space": "x"}, boundary=ends, parameters=parameters)
    with pytest.warns(spinfinity.SpinfinityWarning):
        solution = spinfinity.run(settings)
    exact = 0.25 * 0.75 / 2 + np.sqrt(np.pi) * 0.25 * (1 - centre)
    assert abs(solution["u"](0.25) - exact) <= solution.summary["error_estimate"] < 1e-9


def test_a_pulse_far_out_on_an_infinite_domain() -> None:
    settings = {**formula("dt(u) = 0"), "space": {"end": np.inf}, "accuracy": {"tolerance": 1e-8}}
    solution = spinfinity.run(settings, data__u=lambda x: np.exp(-((x - 500) ** 2)))
    assert_allclose(solution["u"](1, [1, 500, 501]), [0, 1, 1 / np.e], rtol=0, atol=1e-8)


def test_a_pulse_on_the_whole_line_takes_few_pieces() -> None:
    settings = {**formula("dt(u) = 0"), "space": {"start": -np.inf, "end": np.inf}}
    solution = spinfinity.run(settings, data__u=lambda x: np.exp(-((x - 30) ** 2)))
    assert_allclose(solution["u"](1, [0, 30, 31]), [0, 1, 1 / np.e], rtol=0, atol=1e-12)
    assert len(solution.settings["data"]["u"]["series"]["pieces"]) < 12


def test_data_that_vanish_on_an_end_do_so_exactly() -> None:
    settings = {"equation": {"plugin": "conformal-wave", "ell": 1}}
    exact = spinfinity.run(settings, data={"f": "sin(rho)", "f_tau": "rho^2"})
    solution = spinfinity.run(settings, data={"f": np.sin, "f_tau": np.square})
    assert_allclose(solution["f"](0.9, X / 2), exact["f"](0.9, X / 2), rtol=0, atol=1e-12)


def test_a_function_takes_the_coordinates_that_it_names() -> None:
    ends = [{"at": "start", "equation": "u = g"}]
    parameters = {"f": lambda x, t, k=3: k * t * np.cos(x * t), "g": lambda t: np.sin(t)}
    settings = formula("dt(u) + dx(u) = f + x*cos(x*t) - 2*t*cos(x*t)", boundary=ends)
    exact = lambda t, x: np.sin(x * t) + np.sin(t - x)  # noqa: E731
    solution = spinfinity.run(settings, equation__parameters=parameters, data__u=exact)
    assert_allclose(solution["u"](1, X), exact(1, X), rtol=0, atol=1e-12)
    later = spinfinity.run(formula("dt(u) = 0"), data__u=functools.partial(lambda x, t: x * t, t=2))
    assert later["u"](0, 0.5) == pytest.approx(1, abs=1e-13)
    in_time = formula("dt(u) = f", ["t"], parameters={"f": np.cos})
    assert spinfinity.run(in_time, data__u=0)["u"](1) == pytest.approx(np.sin(1), abs=1e-13)


def test_two_space_coordinates() -> None:
    faces = [{"at": f"{c}.{end}", "equation": "u = g"} for c in "xy" for end in ("start", "end")]
    settings = formula("dx(dx(u)) + dy(dy(u)) = 0", {"space": ["x", "y"]}, boundary=faces)
    exact = np.exp(X[:, None]) * np.sin(X)
    for g in (lambda y, x: np.exp(x) * np.sin(y), (X[::4], X[::5], exact[::4, ::5])):
        solution = spinfinity.run(settings, equation__parameters={"g": g})
        assert_allclose(solution["u"](X[:, None], X), exact, rtol=0, atol=1e-11)
    with pytest.raises(spinfinity.InputError, match="several: x, y"):
        spinfinity.run(settings, equation__parameters={"g": np.cos})


def test_an_infinite_domain_and_a_pole_on_an_end() -> None:
    ends = [{"at": "start", "equation": "u = 1"}]
    far = formula("dr(dr(u)) = V*u", {"space": "r"}, boundary=ends)
    space = {"start": 1, "end": np.inf}
    solution = spinfinity.run(far, equation__parameters__V=lambda r: 12 / r**2, space=space)
    assert_allclose(solution["u"]([2, 1e3]), [1 / 8, 1e-9], rtol=0, atol=1e-12)
    ends = [{"at": "end", "equation": "u = sin(1)"}]
    axis = formula("dr(dr(u)) + w*dr(u) + u = 0", {"space": "r"}, boundary=ends)
    solution = spinfinity.run(axis, equation__parameters__w=lambda r: 2 / r)
    assert_allclose(solution["u"](X), np.sinc(X / np.pi), rtol=0, atol=1e-12)


def test_faults_of_functions_and_arrays_are_named() -> None:
    class Mine(Exception):
        pass

    def broken(x: Any) -> Any:
        raise Mine("oh")

    still = formula("dt(u) = 0")
    for threads in (1, 2):
        with pytest.raises(Mine, match="oh"):
            spinfinity.run(still, data__u=broken, threads=threads)
    with pytest.raises(Mine):
        spinfinity.sweep(still, {"data.u": [np.cos, broken]})
    with pytest.raises(TypeError):
        spinfinity.run(still, data__u=math.cos)
    for value, message in [
        (lambda x: np.sqrt(x - 0.5), "not finite at x = "),
        (lambda x: x[:-1], "a number for each"),
        (lambda x: None, "returned None"),
        (lambda x, y: x, "takes 'y'"),
        (lambda u: u**2, "holds a field"),
        (X, "positions"),
        ((X, X[1:]), "of one length"),
        ((X, np.where(X > 0.5, np.nan, X)), "hold nan"),
        ((X / 2, X), "does not cover"),
    ]:
        with pytest.raises(spinfinity.InputError, match=f"data.u.*{message}"):
            spinfinity.run(still, data__u=value)
    with pytest.warns(spinfinity.SpinfinityWarning, match="'r' is taken for sigma"):
        spinfinity.run(RINGDOWN, data={"psi": lambda r: np.exp(-r), "psi_tau": 0})


def test_sympy_and_exact_samples_keep_their_digits() -> None:
    x = sympy.Symbol("x")
    still = {**formula("dt(u) = 0"), "accuracy": {"digits": 32}}
    expression = sympy.exp(-(x**2)) / 3 + sympy.sqrt(2 + x) * sympy.pi ** sympy.Rational(-1, 3)
    found = spinfinity.run(still, data__u=expression).probe(1, "1/3")["values"]["u"]
    assert abs(found - Decimal(str(expression.subs(x, sympy.Rational(1, 3)).n(40)))) < 1e-28
    with localcontext() as context:
        context.prec = 40
        values = [(Decimal(k) / 60).exp() for k in range(61)]
        samples = ([Fraction(k, 60) for k in range(61)], values)
        found = spinfinity.run(still, data__u=samples).probe(1, "1/7")["values"]["u"]
        assert abs(found - (Decimal(1) / 7).exp()) < 1e-28


def test_sympy_beyond_the_functions_of_run_files() -> None:
    t, x = sympy.symbols("t x")
    u = sympy.Function("u")(t, x)
    settings = formula(sympy.Eq(u.diff(t), -u))
    for data in (sympy.airyai(x), sympy.Piecewise((x, x < 0.5), (1 - x, True))):
        found = spinfinity.run(settings, data__u=data)["u"](1, 0.75)
        assert found == pytest.approx(float(data.subs(x, 0.75)) / np.e, abs=1e-12)


def test_a_guess_and_a_coefficient_may_be_earlier_solutions() -> None:
    earlier = spinfinity.run(conduction(1))
    solution = spinfinity.run(conduction("1 + w"), equation__parameters__w=earlier["u"])
    assert_allclose(solution["u"](X), np.log2(1 + X), rtol=0, atol=1e-12)
    # Bratu's problem has the solutions u(1/2) = 2 log(cosh(c)), where cosh(c) = sqrt(8) c.
    ends = [{"at": end, "equation": "u = 0"} for end in ("start", "end")]
    bratu = formula("dx(dx(u)) + exp(u) = 0", {"space": "x"}, boundary=ends)
    upper = spinfinity.run(bratu, guess__u=lambda x: 4 * np.sin(np.pi * x))
    for each in (upper, spinfinity.run(bratu, guess=upper)):
        c = np.arccosh(np.exp(each["u"](0.5) / 2))
        assert c > 2 and np.cosh(c) == pytest.approx(np.sqrt(8) * c, rel=1e-11)


K = sympy.Symbol("k")


@pytest.mark.parametrize(
    "source, integral",
    [
        (sympy.erfc(K), math.erfc(0.5)),
        (sympy.Lambda(sympy.Symbol("x"), K * sympy.Symbol("x")), 0.125),
        (lambda k: k * k, 0.25),
        (lambda time: np.cos(time), math.sin(1)),
        (xarray.DataArray(np.cos(X), {"time": X}, "time"), math.sin(1)),
    ],
)
def test_an_only_argument_may_be_a_constant_or_the_time(source: Any, integral: float) -> None:
    solution = spinfinity.run(formula("dt(u) = f", parameters={"f": source, "k": 0.5}), data__u=0)
    assert solution["u"](1, 0.25) == pytest.approx(integral, abs=1e-13)


def test_an_argument_is_not_taken_for_space_in_doubt() -> None:
    for value, message in [
        (sympy.erfc(sympy.Symbol("q")), "takes 'q'"),
        (lambda c: c, "takes 'c'"),
        (lambda tau: tau, "looks like a time"),
        (xarray.DataArray(X, {"time": X}, "time"), "is the time"),
        (xarray.DataArray(X, {"k": X}, "k"), "no coordinate"),
    ]:
        with pytest.raises(spinfinity.InputError, match=message):
            spinfinity.run(formula("dt(u) = c*k", parameters={"c": 1j, "k": 1}), data__u=value)
    with pytest.warns(spinfinity.SpinfinityWarning, match="'t' is the time"):
        solution = spinfinity.run(formula("dt(u) = 0"), data__u=lambda t: np.cos(t))
    assert solution["u"](0, 0.5) == pytest.approx(1)


def test_wide_scalars_keep_their_digits() -> None:
    with mpmath.workdps(40):
        third = mpmath.mpf(1) / 3
    settings = {**formula("dt(u) = a"), "data": {"u": 0}, "accuracy": {"digits": 30}}
    wide = np.longdouble(1) / 3
    for value, most in [(third, 1e-27), (wide, np.finfo(wide.dtype).eps)]:
        found = spinfinity.run(settings, equation__parameters={"a": value}).probe(1, 0)
        assert abs(Fraction(found["values"]["u"]) - Fraction(1, 3)) < float(most)


@pytest.mark.parametrize("place", [0, 1])
def test_the_error_on_a_singular_end_is_stated(place: float) -> None:
    with pytest.warns(spinfinity.SpinfinityWarning):
        solution = spinfinity.run(formula("dt(u) = 0"), data__u=lambda x: np.cbrt(x - place))
        found = solution.probe(0, place)
    assert abs(found["values"]["u"]) <= found["errors"]["u"] < 1e-3
    assert abs(solution["u"](0, place)) <= solution.summary["error_estimate"]


def test_few_samples_and_a_kink() -> None:
    still = formula("dt(u) = 0")
    pairs = [(k / 4, k / 2) for k in range(5)]
    assert spinfinity.run(still, data__u=pairs)["u"](1, 0.3) == pytest.approx(0.6, abs=1e-13)
    for samples in (([0, 1], [3, 5]), ([0, 0.5, 1], [3, 4, 5])):
        with pytest.raises(spinfinity.InputError, match="samples are too few"):
            spinfinity.run(still, data__u=samples)
    with pytest.warns(spinfinity.SpinfinityWarning):
        bent = spinfinity.run(still, data__u=(X, abs(X - 0.4123)))
    assert abs(bent["u"](1, 0.4123)) <= bent.summary["error_estimate"] < 0.2
    ends = [{"at": end, "equation": "u = 0"} for end in ("start", "end")]
    bratu = formula("dx(dx(u)) + exp(u) = 0", {"space": "x"}, boundary=ends)
    upper = spinfinity.run(bratu, guess__u=([0, 0.5, 1], [0, 4, 0]))
    # The closed form 2 ln cosh q, where q is the larger root of 8 q^2 = cosh^2 q.
    assert upper["u"](0.5) == pytest.approx(4.091467246189, abs=1e-10)


def test_a_periodic_grid_and_nameless_arguments_on_a_plane() -> None:
    def wave(a: Any, b: Any) -> Any:
        return np.sin(2 * np.pi * a + 1) * b

    settings = {**formula("dt(u) = 0", ["t", "x", "y"]), "space": {"x": {"periodic": True}}}
    x, y = np.arange(32) / 32, X[::20]
    for data in (wave, (x, y, wave(x[:, None], y))):
        found = spinfinity.run(settings, data__u=data)["u"](1, X[:, None], y)
        assert_allclose(found, wave(X[:, None], y), rtol=0, atol=1e-12)

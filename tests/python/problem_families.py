"""The kinds of well-posed problem, and how often each is drawn."""

from exact_functions import Wave, number
from manufactured import RISING, Problem


def ordinary_system(p):
    fields = "uvw"[: p.random.randint(1, 3)]
    p.begin("t", fields, sharp="t")
    for field in fields:
        couplings = [(f"{number(p.fraction(-1, 1))}*{p.positive()}", other, "") for other in fields]
        p.equation((p.positive(), field, "t"), *couplings)
        p.data(field)


def second_order(p):
    p.begin("x", "u", sharp="x")
    thin = p.random.choice([1, 1, 1, 1e-2, 1e-4])
    p.equation(
        (f"(-{thin})*{p.positive()}", "u", "xx"),
        (number(p.fraction(-1, 1)), "u", "x"),
        (p.positive(), "u", ""),
    )
    p.end_row("u", "start")
    p.end_row("u", "end")


def inner_row(p):
    p.begin("x", "u")
    p.equation((-1, "u", "xx"), (p.positive(), "u", ""), bends=["atan(3*{0})"])
    p.condition("start", (1, "u", ""))
    if p.random.random() < 0.5:
        p.condition(f"{p.fraction(0.25, 0.75)}*1e{p.lengths['x']}", (1, "u", ""))
    else:
        # The integral of a derivative is known from the ends.
        ends = [p.exact["u"].text({"x": end}) for end in "10"]
        row = f"integral({p.scaled('u', 'x')})/1e{p.lengths['x']} = {ends[0]} - {ends[1]}"
        p.boundary.append({"equation": row})


def point_source(p):
    p.begin("x", "u")
    place = p.fraction(0.25, 0.75)
    p.equation((-1, "u", "xx"), (p.positive(), "u", ""))
    p.end_row("u", "start")
    p.end_row("u", "end")
    row = f"jump({p.scaled('u', 'x')}) - {p.scaled('u', '')} = -{p.exact_text('u')}"
    p.boundary.append({"at": f"{place}*1e{p.lengths['x']}", "equation": row})


def beam(p):
    p.begin("x", "u")
    p.equation((1, "u", "xxxx"), (p.positive(), "u", ""))
    for side in ("start", "end"):
        p.condition(side, (1, "u", ""))
        p.condition(side, (1, "u", p.random.choice(["x", "xx"])))


def half_line(p):
    p.is_infinite = True
    p.begin(
        "x", "u", shape=lambda: Wave(p.fraction(-2, -0.5), p.fraction(0, 1), 1, p.fraction(-1, 1))
    )
    p.equation((-1, "u", "xx"), (p.positive(), "u", ""))
    p.end_row("u", "start")


def heat(p):
    p.begin("tx", "u", sharp=p.random.choice("tx"))
    if p.random.random() < 0.25:
        p.phase = complex(0.6, 0.8)
    rate = "1" if p.phase == 1 else "(1 + i)"
    p.equation(
        (rate, "u", "t"),
        (f"(-1)*{p.positive()}", "u", "xx"),
        (number(p.fraction(-2, 2)), "u", ""),
        bends=(*RISING, "{0}*{1}", "sin(2*{0})", "-{0}^2"),
    )
    p.end_row("u", "start")
    p.end_row("u", "end")
    p.data("u")


def advection(p):
    fields = "uv"[: p.random.randint(1, 2)]
    p.begin("tx", fields, sharp="t")
    for field in fields:
        sign = p.random.choice([-1, 1])
        couplings = [(number(p.fraction(-1, 1)), other, "") for other in fields]
        p.equation((1, field, "t"), (f"({sign})*{p.positive()}", field, "x"), *couplings)
        p.condition("start" if sign > 0 else "end", (1, field, ""))
        p.data(field)


def string(p):
    p.begin("tx", "u")
    p.equation(
        (1, "u", "tt"), (f"(-1)*{p.positive()}", "u", "xx"), (number(p.fraction(0, 2)), "u", "t")
    )
    p.end_row("u", "start")
    p.end_row("u", "end")
    p.data("u")
    p.data("u", 1)


def ring(p):
    p.begin(
        "tx", "u", shape=lambda: Wave(0, 2 * p.random.randint(1, 2), 1, p.fraction(-1, 1), True)
    )
    p.file["space"]["periodic"] = True
    diffusion = [(number(p.fraction(-1, -0.125)), "u", "xx")] if p.random.random() < 0.5 else []
    p.equation((1, "u", "t"), (number(p.fraction(0.25, 2)), "u", "x"), *diffusion)
    p.data("u")


def disk(p):
    p.begin(p.random.choice(["x", "tx"]), "u", shape=lambda: Wave(0, p.fraction(0.5, 5), 1, 0))
    first = (1, "u", "t" if "t" in p.names else "")
    p.equation(first, (-1, "u", "xx"), (f"(-{p.random.randint(1, 2)})/{p.places['x']}", "u", "x"))
    p.end_row("u", "end")
    if "t" in p.names:
        p.data("u")


def constrained(p):
    p.begin("tx", "uv")
    p.equation((1, "u", "t"), (1, "v", ""))
    p.equation((-1, "v", "xx"), (1, "v", ""), (number(p.fraction(-1, 1)), "u", ""))
    p.end_row("v", "start")
    p.end_row("v", "end")
    p.data("u")


def rectangle(p, names="xy"):
    p.begin(names, "u")
    p.equation(
        (1, "u", "t" if "t" in names else ""),
        (-1, "u", "xx"),
        (number(p.fraction(-2, -0.5)), "u", "yy"),
    )
    for name in "xy":
        p.end_row("u", "start", name)
        p.end_row("u", "end", name)


def plate(p):
    rectangle(p, "txy")
    p.data("u")
    p.file["time"]["n"] = 8
    p.file["space"]["n"] = 9


FAMILIES = {
    ordinary_system: 20,
    second_order: 20,
    inner_row: 6,
    point_source: 4,
    beam: 6,
    half_line: 5,
    heat: 10,
    advection: 9,
    string: 6,
    ring: 4,
    disk: 5,
    constrained: 2,
    rectangle: 2.5,
    plate: 0.5,
}


def draw(seed):
    problem = Problem(seed)
    family = problem.random.choices(*zip(*FAMILIES.items()))[0]
    family(problem)
    problem.choose_settings()
    return problem

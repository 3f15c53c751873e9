// Each call of the C++ SDK, as a plugin's source may have it. It is compiled, and never run.
#include <spinfinity/basis.hpp>
#include <spinfinity/equation.hpp>
#include <spinfinity/map.hpp>
#include <spinfinity/solver.hpp>

using namespace spinfinity::sdk;

namespace frozen {

Option option() {
  return {.name = "size",
          .type = Type::tree,
          .help = "",
          .fallback = "1",
          .optional = true,
          .minimum = 0,
          .maximum = 1,
          .choices = {"a"}};
}

Expr expressions(Expr x) {
  x += pi() * imaginary_unit() - pow(x, 2) / sqrt(x) + exp(x) + log(x) + sin(x) + cos(x) + tan(x);
  x -= asin(x) + acos(x) + atan(x) + sinh(x) + cosh(x) + tanh(x) + asinh(x) + acosh(x) + atanh(x);
  x *= erf(x) + abs(x) + real(x) + imag(x) + binomial(x, 2) + jacobi(2, 0, 0, -x) + precisely(x);
  const Function own({.name = "own",
                      .digits = 15,
                      .derivative = "1",
                      .precise = [](const std::string& text, int /*digits*/) { return text; }},
                     [](double y) { return y; });
  if (x.is_zero() || x.approximate() > target_digits()) refuse("a reason");
  return own(x) + parse("1") + call("gamma", 0.5) + substitute(x, x, 1) + taylor(x, x, 0, 1, 2)[0] +
         Expr::from_id(x.id());
}

Expr values() {
  const Value value = option().value();
  value.expect_keys({"key"});
  if (!value || value.is_text() || value.is_array() || value.is_table()) value.refuse("a reason");
  const Value chosen = option().value_or(value.text() + value.source());
  return chosen.boolean() ? value["key"].formula() + value.required("key").equation()
                          : Expr(value.items()[0].integer()) + value.entries()[0].second.number();
}

void rows(Problem& problem) {
  const Value where = problem.setting("key");
  const Coordinate t = problem.time("t", where);
  const Coordinate x = problem.space("x", where);
  const Expr u = problem.field("u", where) + problem.hidden_field("v") + problem.scalar("k");
  problem.suggest("time.n", "8");
  problem.parameter("p", problem.data("a") + problem.data("b", 0));
  problem.parameter("q", where);
  problem.equation(t.derivative()(u), where);
  problem.constraint(u, where);
  problem.initial(u, problem.label("angle", 0, 1, true));
  problem.boundary(x.start, u, where);
  problem.boundary(x.at(x.end.value), problem.jump(u), where);
  problem.integral_row(problem.integral(u), where);
  problem.condition(x.end, u);
  problem.condition(x.at(0), u);
  problem.condition(u);
  problem.keep_nodes_off(x.start);
  problem.boundary_counts(1, 1);
  problem.warn("key", "a message");
  if (problem.order(u, x) > 2 || problem.is_spectrum()) problem.refuse("key", "a reason");
}

void outputs(Problem& problem) {
  const Subproblem part = problem.part({.name = "a",
                                        .plugin = "b",
                                        .options = {{"c", "1"}},
                                        .data_names = {"d"},
                                        .data_sets = {{1}}});
  const Expr u = part.output("u", 0) + problem.initial_problem({"a", "b"}).output("u");
  problem.output("a", u);
  problem.complex_outputs();
  problem.scalar_output("b", problem.scalar_at_start("c", u));
  problem.offer("d", u);
  problem.offer_output("e", u);
  problem.store_series("f", u);
  problem.total("g", u, 0);
  problem.weight(1);
  problem.eigenvalue_property("h", problem.eigenvalue());
  problem.eigenvalue_label("i", 0);
  problem.eigenvalue_family(0);
  problem.chart({"j"}, {problem.argument(0)});
  problem.diagram(u, u, {{.label = "k", .time_edge = 1, .space_edge = 0}});
  problem.table_row("l", {{.name = "m", .value = u, .type = Cell::integer}});
  problem.curve("file", "name", {{"n", u}}, 2, {{u, problem.curve_parameter()}});
  problem.file_attribute("file", "o", 1);
}

void map(Map& map) {
  map.position(map.is_time() ? map.unit : map.time() - map.time_start() + map.time_end());
  map.distance(map.finite_end());
  map.contour(map.unit);
  map.gap(1, 0);
}

void basis(Basis& basis) {
  basis.nodes(basis.k / basis.n);
  basis.polish({.a = 1, .b = 0, .c = 1}, 0, 0);
}

struct Direct {
  static Cost accepts(const Operator& op) {
    if (op.axes().empty() || op.terms().size() < op.right_sides() + op->threads)
      fail_numerically("a reason");
    return {.seconds = 0, .bytes = 0};
  }
  explicit Direct(const Operator& op) : matrix(op.dense()) {
    op.apply(matrix.data(), &matrix[op.unknowns()]);
    op.progress(1);
  }
  void aim_for(double error) { enough = error; }
  [[nodiscard]] Report solve(double* /*vectors*/, std::size_t count) const {
    return {.iterations = count, .tolerance = enough};
  }
  std::vector<double> matrix;
  double enough = 0;
};

void kinds(const Info& info) {
  equation_plugin<outputs>(info);
  map_plugin<map>(Use::time_and_space, info);
  basis_plugin<basis>(info);
  solver_plugin<Direct>(info);
}

}  // namespace frozen

SPINFINITY_PLUGIN(equation_plugin<frozen::rows>(
    {.name = "a", .version = "1", .summary = "b", .options = {frozen::option()}, .example = ""}))

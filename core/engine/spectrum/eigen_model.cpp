#include "engine/spectrum/eigen_model.hpp"

#include <algorithm>
#include <map>

#include "engine/mesh/steps.hpp"
#include "foundation/expression/linear_form.hpp"

namespace spinfinity {
namespace {

constexpr const char* stand_in_digits = "0.73908513321516064165531208767387";
constexpr std::size_t most_powers = 9;

class Powers {
 public:
  explicit Powers(Graph& graph) : graph_(graph) {}

  const std::vector<Expr>& operator()(Expr expr) {
    if (const auto known = found_.find(expr); known != found_.end()) return known->second;
    return found_[expr] = split(expr);
  }

 private:
  std::vector<Expr> product(const std::vector<Expr>& a, const std::vector<Expr>& b) {
    std::vector<Expr> c(a.size() + b.size() - 1, zero);
    if (c.size() > most_powers)
      throw ExpressionError("the eigenvalue has a power above the eighth");
    for (std::size_t i = 0; i < a.size(); ++i) {
      for (std::size_t j = 0; j < b.size(); ++j)
        c[i + j] = graph_.add(c[i + j], graph_.multiply(a[i], b[j]));
    }
    return c;
  }

  std::vector<Expr> split(Expr expr) {
    const Node node = graph_[expr];
    if (node.op == Op::decimal && graph_.literal_of(expr) == stand_in_digits) return {zero, one};
    if (!has_first_operand(node.op)) return {expr};
    std::vector<Expr> a = (*this)(node.a);
    const std::vector<Expr> b = has_second_operand(node.op) ? (*this)(node.b) : std::vector{one};
    if (a.size() == 1 && b.size() == 1) return {expr};
    if (node.op == Op::multiply) return product(a, b);
    if (node.op == Op::add) {
      a.resize(std::max(a.size(), b.size()), zero);
      for (std::size_t k = 0; k < b.size(); ++k) a[k] = graph_.add(a[k], b[k]);
    } else if (node.op >= Op::derivative || (node.op == Op::divide && b.size() == 1)) {
      for (Expr& each : a) each = graph_.rebuild(node, each, node.b);
    } else if (node.op == Op::power && graph_.as_integer(node.b).value_or(0) > 0) {
      const std::vector<Expr> base = a;
      for (int k = 1; k < graph_.as_integer(node.b).value_or(0); ++k) a = product(a, base);
    } else {
      throw ExpressionError(
          "a row must be a polynomial in the eigenvalue; multiply it out, or take a root of the "
          "eigenvalue as the eigenvalue");
    }
    return a;
  }

  Graph& graph_;
  std::map<Expr, std::vector<Expr>> found_;
};

Expr without_sources(Graph& graph, Expr expr, bool& has_source) {
  const LinearForm form = linear_form(graph, expr);
  has_source |= form.constant != zero;
  Expr sum = zero;
  for (const auto& [leaf, coefficient] : form.entries) {
    const Node node = graph[leaf];
    const Expr own = node.op == Op::symbol
                         ? leaf
                         : graph.rebuild(node, without_sources(graph, node.a, has_source), no_expr);
    sum = graph.add(sum, graph.multiply(coefficient, own));
  }
  return sum;
}

Expr without_time(Graph& graph, Expr expr) {
  const Expr eigenvalue = graph.symbol({Symbol::eigenvalue});
  Rewriter rewrite(graph, trait::unknown, [&](Symbol symbol) {
    const int order = std::exchange(symbol.orders[time_axis], 0);
    return graph.multiply(graph.power(eigenvalue, graph.rational(order)), graph.symbol(symbol));
  });
  rewrite.operator_rule = [&](const Node& node, Expr of) {
    return node.op == Op::derivative && node.code == time_axis ? graph.multiply(eigenvalue, of)
                                                               : no_expr;
  };
  return rewrite(expr);
}

void require_eigenproblem(const Model& model, const Origin& request) {
  const std::string lack = "'" + model.equation.name() + "' has no spectrum, since ";
  if (model.fields.empty() || !model.scalars.empty()) {
    refuse(request, lack + (model.fields.empty() ? "it is a sum of other problems"
                                                 : "it has an unknown scalar"));
  }
  for (const Axis& axis : model.space()) {
    if (grid_moves(model.graph, axis))
      refuse(request, lack + "the map '" + axis.map_names() + "' moves its domain");
  }
}

void make_rows_timeless(Model& model) {
  Graph& graph = model.graph;
  std::erase_if(model.rows, [](const Row& row) { return row.kind == SPF_ROW_CONSTRAINT; });
  for (Row& row : model.rows) {
    if (!is_linear(graph, row.residual))
      refuse(row.origin, "a spectrum needs linear rows; linearise this one about a steady state");
    bool has_source = false;
    row.residual = without_time(graph, without_sources(graph, row.residual, has_source));
    if (has_source && model.time() == nullptr)
      refuse(row.origin, "in an eigenproblem every term holds a field, but here one holds none");
    if (row.until != no_expr || graph.has(row.residual, trait::time | trait::given))
      refuse(row.origin, "a spectrum needs coefficients that do not depend on time or on the data");
  }
}

// A row such as dt(u) = v gives a field by another. Without it the matrices are half the size.
bool eliminate_a_rate(Model& model) {
  Graph& graph = model.graph;
  for (auto row = model.rows.begin(); row != model.rows.end(); ++row) {
    std::vector<LinearForm::Entry> entries = linear_form(graph, row->residual).entries;
    const auto is_plain = [&](const LinearForm::Entry& entry) {
      return graph[entry.unknown].op == Op::symbol && graph[entry.unknown].orders == 0 &&
             !graph.has(entry.coefficient, trait::position);
    };
    if (row->kind != SPF_ROW_EQUATION || entries.size() != 2 ||
        !std::ranges::all_of(entries, is_plain)) {
      continue;
    }
    if (!graph.as_rational(entries[0].coefficient)) std::swap(entries[0], entries[1]);
    if (!graph.as_rational(entries[0].coefficient)) continue;
    const std::size_t gone = graph.symbol_of(entries[0].unknown).index;
    const Expr factor = graph.negate(graph.divide(entries[1].coefficient, entries[0].coefficient));
    Rewriter replace(graph, trait::unknown, [&](Symbol symbol) {
      const bool is_gone = symbol.index == gone;
      if (is_gone) symbol.index = graph.symbol_of(entries[1].unknown).index;
      symbol.index -= symbol.index > gone ? 1 : 0;
      return graph.multiply(is_gone ? factor : one, graph.symbol(symbol));
    });
    model.rows.erase(row);
    model.fields.erase(model.fields.begin() + static_cast<std::ptrdiff_t>(gone));
    for (Row& other : model.rows) other.residual = replace(other.residual);
    for (Named& output : model.outputs) output.value = replace(output.value);
    return true;
  }
  return false;
}

// A solution needs a coordinate. With no space, time stays as one on which only outputs depend.
void keep_time_for_outputs(Model& model) {
  Graph& graph = model.graph;
  Axis& axis = model.axes.front();
  axis.role = Role::space;
  axis.index = first_space_axis;
  axis.map = {graph.unit(axis.index)};
  axis.breaks.clear();
  axis.n_is_fixed = axis.may_split = false;
  if (std::exchange(axis.sign, 1) < 0) std::swap(axis.start, axis.end);
  const Expr growth = graph.call(Function::exp, graph.multiply(graph.symbol({Symbol::eigenvalue}),
                                                               graph.coordinate(axis.index)));
  Rewriter grow(graph, trait::unknown,
                [&](const Symbol& field) { return graph.multiply(growth, graph.symbol(field)); });
  for (Named& output : model.outputs) output.value = grow(output.value);
}

}  // namespace

std::vector<Expr> powers_of_eigenvalue(Graph& graph, Expr expr) { return Powers(graph)(expr); }

Model eigen_model(Model model, const Origin& request) {
  require_eigenproblem(model, request);
  Graph& graph = model.graph;
  make_rows_timeless(model);
  std::erase_if(model.outputs, [&](const Named& output) {
    return graph.has(output.value, trait::time | trait::given);
  });
  for (Named& output : model.outputs) output.value = without_time(graph, output.value);
  while (eliminate_a_rate(model)) continue;
  if (model.space().empty()) keep_time_for_outputs(model);
  if (model.time() != nullptr) model.axes.erase(model.axes.begin());

  const Expr stand_in = graph.decimal(stand_in_digits);
  bool holds_eigenvalue = false;
  model.complex = false;
  for (Row& row : model.rows) {
    row.residual = substitute(graph, row.residual, graph.symbol({Symbol::eigenvalue}), stand_in);
    model.complex |= graph.has(row.residual, trait::complex);
    try {
      holds_eigenvalue |= powers_of_eigenvalue(graph, row.residual).size() > 1;
    } catch (const ExpressionError& error) {
      refuse(row.origin, error.what());
    }
  }
  if (!holds_eigenvalue)
    refuse(request, "a spectrum needs a time derivative or an eigenvalue in the equations");
  for (Field& field : model.fields) field.initial.clear();
  model.is_eigenproblem = true;
  model.guesses.clear();
  model.formulas.clear();
  model.scalar_outputs.clear();
  model.children.clear();
  return model;
}

}  // namespace spinfinity

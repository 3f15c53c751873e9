#include "engine/lowering/shares.hpp"

#include "engine/lowering/conditioning.hpp"
#include "foundation/expression/linear_form.hpp"

namespace spinfinity {
namespace {

bool holds_field(const Graph& graph, Expr expr) {
  bool found = false;
  for_each_node(graph, {&expr, 1}, trait::unknown, [&](Expr part) {
    found |= graph[part].op == Op::symbol && graph[part].code == Symbol::field;
  });
  return found;
}

class Shares {
 public:
  Shares(System& system, const Row& row, std::size_t copy)
      : system_(system),
        graph_(system.graph),
        copy_(copy),
        imposed_(row.kind != SPF_ROW_CONSTRAINT),
        summed_{{}, row.origin, row.until, {}, copy} {}

  /// Puts a reading in the place of each jump and integral that is left in the parts. `lower`
  /// lowers one copy of a row like this one.
  void take_readings(SplitRow& parts, Row row,
                     const std::function<SummedRow(const Row&, std::size_t copy)>& lower) {
    if (!graph_.has(row.residual, trait::non_local)) return;
    row.kind = SPF_ROW_CONSTRAINT;
    Rewriter read(graph_, trait::non_local, {});
    read.operator_rule = [&](const Node& node, Expr of) {
      if (graph_.has(node.a, trait::non_local))
        throw ExpressionError("jumps and integrals are nested too deeply here");
      row.residual = graph_.rebuild(node, of, no_expr);
      const Expr reading = graph_.symbol({Symbol::reading, summed_.readings.size()});
      for (std::size_t copy = 0; copy < system_.form.copies; ++copy)
        summed_.readings.push_back(lower(row, copy));
      return reading;
    };
    for (Expr* part : {&parts.rest, &parts.jumping, &parts.integrand}) *part = read(*part);
  }

  void add(std::size_t domain, const PerAxis<Expr>& at, Expr residual, Scaling scaling) {
    if (residual != zero)
      summed_.shares.push_back({domain, at, false, lowered(domain, residual, scaling, one)});
  }

  void add_integral(Expr integrand, Expr time_unit) {
    for (std::size_t domain = 0; integrand != zero && domain < system_.domains.size(); ++domain) {
      Expr volume = one;
      for (const Axis& axis : system_.model->space()) {
        const Expr place = system_.domains[domain].places[axis.index];
        volume = graph_.multiply(volume, partial(graph_, place, graph_.unit(axis.index)));
      }
      summed_.shares.push_back(
          {domain, {time_unit}, true, lowered(domain, integrand, Scaling::none, volume)});
    }
  }

  SummedRow result() {
    condition_row(system_, summed_, imposed_);
    return std::move(summed_);
  }

 private:
  GridRow lowered(std::size_t domain, Expr residual, Scaling scaling, Expr weight) {
    return RowLowering(graph_, *system_.model, system_.form, system_.domains[domain].places,
                       system_.typical)(residual, copy_, scaling, summed_.origin, weight);
  }

  System& system_;
  Graph& graph_;
  std::size_t copy_;
  bool imposed_;
  SummedRow summed_;
};

// A row that is one number at each time, or one in all: its sites are corners of the mesh.
SummedRow lower_at_corner(System& system, const Row& row, std::size_t copy) {
  Graph& graph = system.graph;
  const bool at_last = row.place.kind != Place::whole;
  const bool is_inner = row.place.kind == Place::inner_corner && !system.model->space().empty();
  SplitRow parts = split_row(graph, row.residual, [](Expr weight) { return weight; });
  Shares shares(system, row, copy);
  shares.take_readings(parts, row, [&](const Row& reading, std::size_t part) {
    return lower_at_corner(system, reading, part);
  });
  if (parts.jumping != zero) throw ExpressionError("a jump needs a place, which `at` gives");
  if (!at_last && (holds_field(graph, parts.rest) || graph.has(parts.rest, trait::space))) {
    throw ExpressionError(
        "it depends on position outside an integral, so it needs a place, which `at` gives");
  }
  PerAxis<Expr> at = on_every_axis(is_inner ? zero : one);
  at[time_axis] = at_last ? one : no_expr;
  shares.add(is_inner ? 0 : system.domains.size() - 1, at, parts.rest, Scaling::none);
  shares.add_integral(parts.integrand, at[time_axis]);
  return shares.result();
}

}  // namespace

SplitRow split_row(Graph& graph, Expr residual, const std::function<Expr(Expr)>& at_place) {
  if (!graph.has(residual, trait::non_local)) return {residual};
  const LinearForm form = linear_form(graph, expand_derivatives(graph, residual), trait::non_local);
  SplitRow row{graph.add(form.constant, form.nonlinear)};
  for (const auto& [leaf, coefficient] : form.entries) {
    const Node node = graph[leaf];
    const Expr weight = at_place(coefficient);
    if (graph.has(weight, trait::unknown)) {
      row.rest = graph.add(row.rest, graph.multiply(coefficient, leaf));
      continue;
    }
    if (node.op == Op::integral && graph.has(weight, trait::space))
      throw ExpressionError("the factor of an integral cannot vary in space");
    Expr& sum = node.op == Op::jump ? row.jumping : row.integrand;
    sum = graph.add(sum, graph.multiply(weight, node.a));
  }
  return row;
}

SummedRow lower_at(System& system, const Row& row, std::size_t axis, std::span<const Site> sites,
                   std::size_t copy, Scaling scaling) try {
  Graph& graph = system.graph;
  // The two sides of a periodic end differ in their coordinate, and the row names one of them.
  const bool at_a_seam =
      sites.size() == 2 && (row.place.kind == Place::start || row.place.kind == Place::end);
  const Site& named = sites[at_a_seam && row.place.kind == Place::start ? 1 : 0];
  const auto at_place = [&](Expr weight) {
    const Expr place = system.domains[named.domain].places[axis];
    return substitute(graph, weight, graph.coordinate(axis),
                      substitute(graph, place, graph.unit(axis), named.unit));
  };
  SplitRow parts = split_row(graph, row.residual, at_place);
  Shares shares(system, row, copy);
  shares.take_readings(parts, row, [&](const Row& reading, std::size_t part) {
    return lower_at(system, reading, axis, sites, part, Scaling::none);
  });
  if (at_a_seam) parts.rest = at_place(parts.rest);
  if (parts.jumping != zero && sites.size() == 1) {
    throw ExpressionError(
        "a jump needs two sides, so it belongs at an interior point or at a periodic end");
  }
  const bool alone = sites.size() == 1 && parts.integrand == zero;
  const Expr mean = graph.divide(parts.rest, graph.rational(std::ssize(sites)));
  for (const Site& site : sites) {
    PerAxis<Expr> at{};
    at[axis] = site.unit;
    const Expr own = &site == sites.data() ? graph.negate(parts.jumping) : parts.jumping;
    shares.add(site.domain, at, graph.add(own, mean), alone ? scaling : Scaling::none);
  }
  shares.add_integral(parts.integrand, no_expr);
  return shares.result();
} catch (const ExpressionError& error) {
  refuse(row.origin, error.what());
}

SummedRow lower_summed(System& system, const Row& row, std::size_t first, std::size_t copy,
                       Scaling scaling) try {
  const Place& place = row.place;
  if (place.kind >= Place::whole) return lower_at_corner(system, row, copy);
  const Extents extents = system.mesh.extents();
  const std::size_t last = place.axis == time_axis ? 0 : extents[place.axis] - 1;
  const std::size_t stride = point_count(extents, place.axis + 1);
  const Location location =
      place.kind == Place::start ? Location{0, zero}
      : place.kind == Place::end
          ? Location{last, one}
          : locate(system.graph, system.mesh, place.axis, place.position, system.model->digits);
  std::vector<Site> sites{{first + location.interval * stride, location.unit}};
  if (location.unit == one && location.interval < last)
    sites.push_back({sites[0].domain + stride, zero});
  return lower_at(system, row, place.axis, sites, copy, scaling);
} catch (const ExpressionError& error) {
  refuse(row.origin, error.what());
}

}  // namespace spinfinity

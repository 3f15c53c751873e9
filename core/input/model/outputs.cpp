// The part of ModelBuilder that records what a run reports.
#include <algorithm>

#include "foundation/expression/calculus.hpp"
#include "foundation/expression/tokens.hpp"
#include "input/model/builder.hpp"
#include "input/settings/options.hpp"

namespace spinfinity {

void ModelBuilder::output(int kind, const std::string& name, Expr value) {
  if (kind != SPF_OUTPUT_FIELD && kind != SPF_OUTPUT_SCALAR)
    throw Misuse("it states an output of an unknown kind");
  std::vector<Named>& outputs = kind == SPF_OUTPUT_FIELD ? model_.outputs : model_.scalar_outputs;
  const auto same = [&](const Named& other) { return other.name == name; };
  if (!is_name(name) || std::any_of(outputs.begin(), outputs.end(), same)) {
    throw Misuse("the output '" + name + "' needs a name of its own, of letters, digits and _");
  }
  if (kind == SPF_OUTPUT_FIELD) require_local(value, model_.origin());
  outputs.push_back({name, expand_derivatives(graph_, value), model_.origin()});
  if (kind == SPF_OUTPUT_SCALAR) model_.scalar_places.push_back({Place::last_corner});
}

// The solution stores the scalar outputs after the unknown ones, and numbers them so.
Expr ModelBuilder::scalar_at_start(const std::string& name, Expr value) {
  output(SPF_OUTPUT_SCALAR, name, value);
  model_.scalar_places.back().kind = Place::inner_corner;
  return graph_.symbol({Symbol::scalar, model_.scalars.size() + model_.scalar_outputs.size() - 1});
}

void ModelBuilder::offer(const std::string& name, Expr value, bool is_output) {
  if (!is_name(name)) throw Misuse("it offers '" + name + "', which cannot be a name");
  require_local(value, model_.origin());
  scope_.offer(name, value);
  if (is_output) offered_.push_back({name, expand_derivatives(graph_, value), model_.origin()});
}

void ModelBuilder::add_offered() {
  for (const Named& output : offered_) {
    if (std::ranges::count(model_.outputs, output.name, &Named::name) > 0) continue;
    model_.outputs.push_back(output);
    ++model_.derived;
  }
}

void ModelBuilder::store_series(const std::string& name, Expr value) {
  require_local(value, model_.origin());
  model_.stored_series.push_back({name, expand_derivatives(graph_, value), model_.origin()});
}

void ModelBuilder::total(const std::string& name, Expr value, Expr remainder) {
  constexpr Traits barred = trait::not_constant & ~trait::given;
  if (parent_ != nullptr || !is_name(name) || graph_.has(value, barred) ||
      graph_.has(remainder, barred)) {
    throw Misuse("a total needs a name, and may depend only on the scalars of parts");
  }
  model_.totals.push_back({{name, value, model_.origin()}, remainder});
}

void ModelBuilder::eigenvalue_property(const std::string& name, Expr value) {
  if (!is_name(name) || name == "value" || name == "error" || name == "label" ||
      graph_.has(value, trait::variable & ~trait::input)) {
    throw Misuse("a property needs a name of its own, and may depend only on the eigenvalue");
  }
  model_.eigenvalues.properties.push_back({name, value});
}

void ModelBuilder::eigenvalue_label(const std::string& text, Expr value) {
  if (graph_.has(value, trait::not_constant))
    throw Misuse("it labels something that is no constant");
  model_.eigenvalues.labels.push_back({text, value});
}

void ModelBuilder::chart(std::vector<std::string> names, std::vector<Expr> own) {
  bool is_sound = !names.empty() && own.size() == model_.axes.size() &&
                  std::ranges::all_of(names, [](const std::string& name) { return is_name(name); });
  for_each_node(graph_, own, trait::variable | trait::complex, [&](Expr part) {
    if (has_first_operand(graph_[part].op)) return;
    is_sound &= graph_[part].op == Op::symbol && graph_[part].code == Symbol::curve &&
                graph_.symbol_of(part).index < names.size();
  });
  if (!is_sound)
    throw Misuse("a chart needs names, and each coordinate as a real function of those alone");
  model_.atlas.charts.push_back({std::move(names), std::move(own)});
}

void ModelBuilder::diagram(Expr across, Expr up) {
  constexpr Traits barred = (trait::variable & ~trait::position) | trait::complex;
  if (model_.time() == nullptr || model_.space().size() != 1 || graph_.has(across, barred) ||
      graph_.has(up, barred)) {
    throw Misuse("a diagram needs two real functions of time and one space coordinate");
  }
  model_.atlas.diagram = {expand_derivatives(graph_, across), expand_derivatives(graph_, up)};
}

void ModelBuilder::mark(const std::string& label, int time_edge, int space_edge) {
  const auto [least, most] = std::minmax(time_edge, space_edge);
  if (least < 0 || most < SPF_START || most > SPF_END) throw Misuse("a mark is at no edge");
  model_.atlas.diagram.marks.push_back({label, time_edge, space_edge});
}

void ModelBuilder::add_derived(const std::string& name, const Value& formula) {
  const Expr value = read_formula(graph_, formula, scope_);
  require_local(value, formula.origin);
  scope_.define(name, value, formula.origin);
  try {
    model_.outputs.push_back({name, expand_derivatives(graph_, value), formula.origin});
  } catch (const ExpressionError& error) {
    refuse(formula.origin, error.what());
  }
  ++model_.derived;
}

void ModelBuilder::listing(const spf_listing& listing) {
  const auto plain = [](const char* name) {
    return name != nullptr && name[0] != '\0' && name[0] != '.' &&
           std::string_view(name).find('/') == std::string_view::npos;
  };
  const bool is_curve = listing.name != nullptr;
  if (!plain(listing.group) || (is_curve && (!plain(listing.name) || listing.points < 2))) {
    throw Misuse("a listing needs plain names, and a curve two points or more");
  }
  Listing copy{listing.group, is_curve ? listing.name : "", {}, {}, listing.points, {}};
  for (std::size_t k = 0; k < listing.column_count; ++k) {
    copy.columns.push_back(
        {listing.column_names[k], expand_derivatives(graph_, call_.checked(listing.columns[k]))});
    copy.types.push_back(listing.column_types[k]);
  }
  for (std::size_t k = 0; k < listing.at_count; ++k) {
    copy.path.emplace_back(call_.checked(listing.at_coordinates[k]),
                           call_.checked(listing.at_values[k]));
  }
  model_.listings.push_back(std::move(copy));
}

void ModelBuilder::file_attribute(const std::string& file, const std::string& name, long value) {
  const auto first = std::ranges::find_if(model_.listings, [&](const Listing& each) {
    return each.group == file && !each.name.empty();
  });
  if (first == model_.listings.end() || !is_name(name) ||
      std::ranges::count(first->attributes, name, &std::pair<std::string, long>::first) > 0)
    throw Misuse("an attribute needs a name of its own, and a file that has a curve");
  first->attributes.emplace_back(name, value);
}

}  // namespace spinfinity

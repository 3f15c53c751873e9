#include "engine/methods/guesses.hpp"

#include <algorithm>

#include "engine/methods/approximation.hpp"

namespace spinfinity {
namespace {

bool has_data(const System& system, std::size_t field) {
  const std::vector<Field>& fields = system.model->fields;
  return !fields[field % fields.size()].initial.empty();
}

bool is_usable(const std::shared_ptr<const Approximation>& earlier, const System& system,
               std::size_t column) {
  return earlier && !system.model->is_initial && earlier->covers(system, column);
}

template <class Real>
class GuessOnNodes {
 public:
  GuessOnNodes(const Job<Real>& job, std::size_t slab, std::size_t column,
               std::span<const Real> start)
      : job_(job),
        system_(job.system),
        slab_(slab),
        column_(column),
        start_(start),
        layout_(job.grid.layout(system_.form.fields)),
        width_(layout_.slice().points()),
        x(layout_.on_grid() + system_.form.scalars) {}

  // A field with data takes only the change, since the two may have drifted apart.
  void take(const Approximation& earlier) {
    for (std::size_t domain = 0; domain < layout_.blocks; ++domain) {
      const std::vector<double> values =
          earlier.in_cell(system_, column_, slab_ * layout_.blocks + domain, all_nodes(domain));
      const std::size_t skipped = start_.empty() ? 0 : width_;
      for (std::size_t f = 0; f < layout_.fields; ++f) {
        const double* own = &values[f * (layout_.points() + skipped)];
        set(domain, f, own + skipped, has_data(system_, f) ? own : nullptr);
      }
    }
    for (std::size_t s = 0; s < system_.form.scalars; ++s)
      x[layout_.scalar(s)] = earlier.scalar(system_, column_, s);
  }

  void take_the_models() {
    for (std::size_t domain = 0; domain < layout_.blocks; ++domain) {
      Sampler<double> at(system_.cell(slab_, domain), all_nodes(domain));
      for (const auto& [unknown, formula] : system_.domains[domain].guesses[column_].values) {
        const Symbol symbol = system_.graph.symbol_of(unknown);
        std::vector<double> values = at(formula).spread(at.extents());
        const bool is_field = symbol.kind == Symbol::field;
        for (double& value : values)
          value = std::ldexp(value,
                             -(is_field ? system_.scales.of(symbol.index) : system_.scales.common));
        if (is_field) {
          set(domain, symbol.index, &values[start_.empty() ? 0 : width_], nullptr);
        } else {
          x[layout_.scalar(symbol.index)] = values[0];
        }
      }
    }
  }

  void take_constants(double share) {
    const std::vector<double>& sizes = system_.scales.sizes;
    for (std::size_t line = 0; line < layout_.blocks * layout_.fields; ++line) {
      const std::size_t f = line % layout_.fields;
      if (f < sizes.size() && !has_data(system_, f))
        std::fill_n(&x[line * layout_.points()], layout_.points(),
                    share * std::exp2(sizes[f] - system_.scales.of(f)));
    }
    std::fill(x.begin() + layout_.on_grid(), x.end(), share);
  }

 private:
  [[nodiscard]] Units<double> all_nodes(std::size_t domain) const {
    Units<double> units;
    for (const Axis& axis : system_.model->axes)
      units[axis.index] = convert_all<double>(job_.grid.cell(domain)[axis.index]->all_nodes());
    return units;
  }

  // The unknowns are changes since `base`, or if that is null since the start of the slab.
  void set(std::size_t domain, std::size_t field, const double* values, const double* base) {
    Real* own = &x[layout_.offset(domain, field)];
    const std::size_t first = layout_.slice().offset(domain, field);
    for (std::size_t k = 0; k < layout_.points(); k += width_) {
      for (std::size_t j = 0; j < width_; ++j) {
        own[k + j] = values[k + j] - (base != nullptr  ? base[j]
                                      : start_.empty() ? 0
                                                       : static_cast<double>(start_[first + j]));
      }
    }
  }

  const Job<Real>& job_;
  const System& system_;
  std::size_t slab_, column_;
  std::span<const Real> start_;
  Layout layout_;
  std::size_t width_;

 public:
  std::vector<Real> x;
};

}  // namespace

template <class Real>
std::vector<Guess> guesses_for(const Job<Real>& job, std::size_t slab, std::size_t column) {
  const System& system = job.system;
  const Axis* time = system.model->time();
  const bool is_first =
      time == nullptr || system.mesh.intervals[time_axis][slab].start == time->start;
  const bool is_given = is_usable(job.request.guess, system, column) ||
                        !system.domains[0].guesses[column].values.empty();
  std::vector<Guess> guesses;
  if (is_usable(job.request.start, system, column)) guesses.push_back(Guess::earlier);
  if (is_given && is_first) guesses.push_back(Guess::given);
  const bool has_free_values =
      system.form.scalars > 0 || std::ranges::any_of(system.model->fields, [](const Field& field) {
        return field.initial.empty();
      });
  if (is_given && is_first && has_free_values) return guesses;
  guesses.push_back(Guess::held);
  if (is_first && has_free_values) guesses.insert(guesses.end(), {Guess::typical, Guess::opposite});
  return guesses;
}

template <class Real>
std::vector<Real> unknowns_for(Guess guess, const Job<Real>& job, std::size_t slab,
                               std::size_t column, std::span<const Real> start) {
  GuessOnNodes<Real> on_nodes(job, slab, column, start);
  if (guess == Guess::earlier) {
    on_nodes.take(*job.request.start);
  } else if (guess == Guess::given && is_usable(job.request.guess, job.system, column)) {
    on_nodes.take(*job.request.guess);
  } else if (guess == Guess::given) {
    on_nodes.take_the_models();
  } else if (guess != Guess::held) {
    on_nodes.take_constants(guess == Guess::typical ? 0.9 : -0.9);
  }
  return std::move(on_nodes.x);
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real)                                                                    \
  template std::vector<Guess> guesses_for(const Job<Real>&, std::size_t, std::size_t);       \
  template std::vector<Real> unknowns_for(Guess, const Job<Real>&, std::size_t, std::size_t, \
                                          std::span<const Real>);
// NOLINTEND(bugprone-macro-parentheses)
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity

#include "foundation/expression/piecewise_series.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>

#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

std::size_t count_from(const std::vector<std::size_t>& terms, std::size_t first) {
  return std::accumulate(terms.begin() + first, terms.end(), std::size_t{1}, std::multiplies());
}

/// One piece's derivative, at point after point. On a grid, most points share their first
/// arguments with the one before, so the sums over those are kept.
template <class Real>
class PieceSum {
 public:
  PieceSum(std::vector<std::size_t> terms, std::vector<Real> coefficients)
      : terms_(std::move(terms)), sums_(terms_.size() + 1), units_(terms_.size()) {
    sums_[0] = std::move(coefficients);
  }

  void differentiate(std::size_t axis, const Real& width) {
    std::vector<Real>& c = sums_[0];
    const std::size_t stride = count_from(terms_, axis + 1);
    for (std::size_t first = 0; first < c.size(); first += stride * terms_[axis]) {
      for (std::size_t line = first; line < first + stride; ++line) {
        Real own = 0;
        Real above = 0;
        for (std::size_t j = terms_[axis]; j-- > 0;) {
          Real below = above + Real(4 * j) * c[line + j * stride] / width;
          c[line + j * stride] = j == 0 ? own / 2 : own;
          above = std::exchange(own, std::move(below));
        }
      }
    }
  }

  const Real& operator()(const std::vector<Real>& units) {
    bool moved = false;
    for (std::size_t axis = 0; axis < terms_.size(); ++axis) {
      moved = moved || sums_[axis + 1].empty() || !(units[axis] == units_[axis]);
      if (moved) sum_over(axis, units_[axis] = units[axis]);
    }
    return sums_.back()[0];
  }

 private:
  // Clenshaw's recurrence. Far past an end it would overflow.
  void sum_over(std::size_t axis, const Real& unit) {
    const Real reach = 1 + 1 / static_cast<double>(terms_[axis] * terms_[axis]);
    const Real x = unit > reach ? reach : unit < -reach ? -reach : unit;
    const Real twice = 2 * x;
    const std::vector<Real>& c = sums_[axis];
    std::vector<Real>& sums = sums_[axis + 1];
    sums.resize(c.size() / terms_[axis]);
    for (std::size_t line = 0; line < sums.size(); ++line) {
      Real sum = 0;
      Real previous = 0;
      for (std::size_t j = terms_[axis]; j-- > 0;)
        previous =
            std::exchange(sum, (j > 0 ? twice : x) * sum + (c[j * sums.size() + line] - previous));
      sums[line] = std::move(sum);
    }
  }

  std::vector<std::size_t> terms_;
  Columns<Real> sums_;
  std::vector<Real> units_;
};

// Numbers are one text, since TOML's parsers round a number and JSON's bound it.
std::string text_of_numbers(const std::vector<Big>& numbers, double negligible) {
  std::vector<std::string> words;
  words.reserve(numbers.size());
  for (const Big& number : numbers) {
    const auto rounded = static_cast<double>(number);
    const double digits = std::log10(std::abs(rounded) / negligible) + 1;
    if (negligible > 0 && digits < 4 * limits::digits) {
      words.push_back(digits < 1 ? "0" : number.text(static_cast<int>(digits) + 1));
    } else {
      words.push_back(Big(shortest(rounded)) == number ? shortest(rounded) : number.text());
    }
  }
  return join(words, " ");
}

std::vector<Big> numbers_in_text(const Value& text) {
  std::vector<Big> numbers;
  for (const std::string& word : split(text.text(), ' ')) {
    const PrecisionScope scope(working_bits(
        static_cast<int>(std::clamp<std::size_t>(word.size(), 28, 4 * limits::digits))));
    if (!text.is_text() || !isfinite(numbers.emplace_back(word)))
      refuse(text.origin, "expected the numbers of a series, but found " + text.in_words());
  }
  return numbers;
}

}  // namespace

PiecewiseSeries::PiecewiseSeries(Columns<Big> edges, std::vector<Piece> pieces)
    : edges_(std::move(edges)), pieces_(std::move(pieces)) {
  for (const auto& line : edges_) rounded_edges_.push_back(convert_all<long double>(line));
  for (const Piece& piece : pieces_)
    rounded_coefficients_.push_back(convert_all<long double>(piece.coefficients));
}

PiecewiseSeries PiecewiseSeries::from_value(const Value& value) {
  Columns<Big> edges;
  double boxes = 1;
  bool is_sound = true;
  for (const Value& text : value.at("breaks").items()) {
    const std::vector<Big>& line = edges.emplace_back(numbers_in_text(text));
    is_sound &=
        line.size() > 1 && std::ranges::adjacent_find(line, std::greater_equal<>()) == line.end();
    boxes *= static_cast<double>(line.size() - 1);
  }
  std::vector<Piece> pieces;
  for (const Value& entry : value.at("pieces").items()) {
    Piece& piece = pieces.emplace_back(Piece{{}, numbers_in_text(entry.at("coefficients"))});
    double count = 1;
    for (const Value& terms : entry.at("terms").items()) {
      is_sound &=
          terms.kind() == Value::Kind::integer && terms.number() >= 1 && terms.number() < 1e9;
      piece.terms.push_back(is_sound ? static_cast<std::size_t>(terms.number()) : 0);
      count *= terms.number();
    }
    is_sound &= piece.terms.size() == edges.size() &&
                count == static_cast<double>(piece.coefficients.size());
  }
  if (!is_sound || edges.empty() || edges.size() > max_axes ||
      boxes != static_cast<double>(pieces.size()))
    refuse(value.origin, "this series is damaged: its breaks, terms and coefficients do not agree");
  return {std::move(edges), std::move(pieces)};
}

Value PiecewiseSeries::to_value(std::span<const double> negligible) const {
  const PrecisionScope scope(working_bits(28));
  Value value;
  for (const auto& line : edges_) value["breaks"].push_back(text_of_numbers(line, 0));
  for (std::size_t k = 0; k < pieces_.size(); ++k) {
    const Piece& piece = pieces_[k];
    value["pieces"].push_back(
        Value::table({{"terms", Value::array({piece.terms.begin(), piece.terms.end()})},
                      {"coefficients", text_of_numbers(piece.coefficients,
                                                       negligible.empty() ? 0 : negligible[k])}}));
  }
  return value;
}

Extents PiecewiseSeries::grid() const {
  Extents extents = one_point;
  for (std::size_t axis = 0; axis < edges_.size(); ++axis) extents[axis] = edges_[axis].size() - 1;
  return extents;
}

double PiecewiseSeries::resolution() const {
  long double most = 0;
  for_each_index(grid(), [&](const Index& box, std::size_t offset) {
    for (std::size_t axis = 0; axis < edges_.size(); ++axis) {
      const std::vector<long double>& line = rounded_edges_[axis];
      most = std::max(most, pieces_[offset].terms[axis] * (line.back() - line.front()) /
                                (line[box[axis] + 1] - line[box[axis]]));
    }
  });
  return static_cast<double>(most);
}

bool PiecewiseSeries::is_zero() const {
  return std::ranges::all_of(rounded_coefficients_, [](const auto& line) {
    return std::ranges::count(line, 0) == std::ssize(line);
  });
}

PiecewiseSeries PiecewiseSeries::part(const Index& first, const Index& last) const {
  Columns<Big> edges;
  Extents extents = one_point;
  for (std::size_t axis = 0; axis < edges_.size(); ++axis) {
    edges.emplace_back(edges_[axis].begin() + first[axis], edges_[axis].begin() + last[axis] + 1);
    extents[axis] = last[axis] - first[axis];
  }
  std::vector<Piece> pieces;
  for_each_index(extents, [&](Index box, std::size_t /*offset*/) {
    for (std::size_t axis = 0; axis < edges_.size(); ++axis) box[axis] += first[axis];
    pieces.push_back(pieces_[offset_of(grid(), box)]);
  });
  return {std::move(edges), std::move(pieces)};
}

std::size_t PiecewiseSeries::hash() const {
  std::size_t sum = 0;
  const auto include = [&](const std::vector<Big>& numbers) {
    for (const Big& number : numbers) sum = 31 * sum + std::hash<std::string>()(number.text());
  };
  for (const auto& line : edges_) include(line);
  for (const Piece& piece : pieces_) {
    for (const std::size_t count : piece.terms) sum = 31 * sum + count;
    include(piece.coefficients);
  }
  return sum;
}

template <class Real>
std::vector<Real> PiecewiseSeries::evaluate(const Columns<Real>& edges, const Columns<Real>& points,
                                            const Orders& orders) const {
  std::map<std::size_t, PieceSum<Real>> sums;
  std::vector<Real> values;
  values.reserve(points[0].size());
  std::vector<Real> units(edges.size());
  const Extents boxes = grid();
  for (std::size_t p = 0; p < points[0].size(); ++p) {
    Index box{};
    for (std::size_t axis = 0; axis < edges.size(); ++axis) {
      const std::vector<Real>& line = edges[axis];
      const Real& x = points[axis][p];
      const auto high = std::lower_bound(line.begin() + 1, line.end() - 1, x);
      box[axis] = high - line.begin() - 1;
      units[axis] = ((x - high[-1]) - (high[0] - x)) / (high[0] - high[-1]);
    }
    const std::size_t piece = offset_of(boxes, box);
    auto sum = sums.find(piece);
    if (sum == sums.end()) {
      if constexpr (is_big<Real>) {
        sum = sums.try_emplace(piece, pieces_[piece].terms, pieces_[piece].coefficients).first;
      } else {
        sum = sums.try_emplace(piece, pieces_[piece].terms, rounded_coefficients_[piece]).first;
      }
      for (std::size_t axis = 0; axis < edges.size(); ++axis) {
        for (int k = 0; k < orders[axis]; ++k)
          sum->second.differentiate(axis, edges[axis][box[axis] + 1] - edges[axis][box[axis]]);
      }
    }
    values.push_back(sum->second(units));
  }
  return values;
}

template <class Real>
std::vector<Real> PiecewiseSeries::operator()(const Columns<Real>& points,
                                              const Orders& orders) const {
  if constexpr (is_big<Real>) {
    return evaluate(edges_, points, orders);
  } else {
    Columns<long double> wide;
    for (const auto& line : points) wide.push_back(convert_all<long double>(line));
    return convert_all<Real>(evaluate(rounded_edges_, wide, orders));
  }
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real) \
  template std::vector<Real> PiecewiseSeries::operator()(const Columns<Real>&, const Orders&) const;
// NOLINTEND(bugprone-macro-parentheses)
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity

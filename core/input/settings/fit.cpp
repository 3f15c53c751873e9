#include "input/settings/fit.hpp"

#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

/// Digits below this part of the error are not written.
constexpr double negligible_part = 1e-3;

double size_in(const Value& table, const std::string& key) {
  const double size = table.at(key).number();
  if (!(size >= 0 && std::isfinite(size)))
    refuse(table.origin, "this series is damaged: its " + key + " is " + table.at(key).in_words());
  return size;
}

}  // namespace

void Fit::deviate_in_last_terms() {
  std::vector<PiecewiseSeries::Piece> pieces;
  for (std::size_t k = 0; k < errors.size(); ++k) {
    const PiecewiseSeries::Piece& own = series.pieces()[k];
    pieces.push_back({own.terms, std::vector<Big>(own.coefficients.size())});
    pieces.back().coefficients.back() = errors[k];
  }
  deviation = {series.edges(), std::move(pieces)};
}

Value Fit::to_value() const {
  std::vector<double> negligible = errors;
  for (double& level : negligible) level *= negligible_part;
  Value value = series.to_value(negligible);
  for (std::size_t k = 0; k < errors.size(); ++k) value["pieces"].items()[k]["error"] = errors[k];
  value["size"] = size;
  if (powers != std::array<double, 2>{}) value["powers"] = Value::array({powers[0], powers[1]});
  return value;
}

Fit Fit::from_value(const Value& value) {
  Fit fit{.series = PiecewiseSeries::from_value(value), .size = size_in(value, "size")};
  for (const Value& piece : value.at("pieces").items())
    fit.errors.push_back(size_in(piece, "error"));
  if (const Value* powers = value.find("powers")) {
    if (powers->size() != 2 ||
        !std::isfinite(powers->items()[0].number() + powers->items()[1].number()))
      refuse(powers->origin, "expected two numbers, but found " + powers->in_words());
    fit.powers = {powers->items()[0].number(), powers->items()[1].number()};
  }
  fit.deviate_in_last_terms();
  return fit;
}

Big as_written(double number) {
  const PrecisionScope scope(std::max(PrecisionScope::bits(), working_bits(28)));
  return Big(shortest(number));
}

}  // namespace spinfinity

// waveform.h5, as the packages of numerical relativity read it.
#pragma once

#include <spinfinity/equation.hpp>

#include <map>

namespace waveform {

using namespace spinfinity::sdk;

/// What the file holds, by the numbers of the attribute DataType.
enum class Quantity : std::uint8_t { psi4 = 3, psi0 = 7 };

/// Where the modes are sampled, and the time there.
struct Samples {
  Expr time;
  std::size_t points;
  std::vector<std::pair<Expr, Expr>> path;
};

/// `modes` has r times the quantity, by ell and m. Readers need every mode up to the largest ell,
/// so the others are listed as zero.
inline void list(Problem& problem, Quantity quantity,
                 const std::map<std::pair<int, int>, Expr>& modes, const Samples& samples) {
  if (modes.empty()) return;
  for (int ell = 2; ell <= modes.rbegin()->first.first; ++ell) {
    for (int m = -ell; m <= ell; ++m) {
      const auto found = modes.find({ell, m});
      const Expr wave = found != modes.end() ? found->second : 0;
      problem.curve("waveform", "Y_l" + std::to_string(ell) + "_m" + std::to_string(m) + ".dat",
                    {{"time", samples.time}, {"real", real(wave)}, {"imaginary", imag(wave)}},
                    samples.points, samples.path);
    }
  }
  constexpr int inertial = 1;
  problem.file_attribute("waveform", "DataType", static_cast<int>(quantity));
  problem.file_attribute("waveform", "FrameType", inertial);
  problem.file_attribute("waveform", "RIsScaledOut", 1);
  // Lengths are in the run's own unit, which stands for the mass.
  problem.file_attribute("waveform", "MIsScaledOut", 1);
}

}  // namespace waveform

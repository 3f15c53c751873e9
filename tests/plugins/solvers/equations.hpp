// Operators of the shapes that the host makes.
#pragma once

#include "plugins/solvers/model.hpp"

namespace spinfinity::test {

/// tau is `map`, its derivative `rate`, and (1 - tau) / rate is `lapse`.
struct TimeMap {
  Profile map = [](double x) { return x; };
  Profile rate = [](double) { return 1.0; };
  Profile lapse = [](double x) { return 1 - x; };
};
TimeMap power_map(int order);
TimeMap exp_map();

/// The regular part of the spin-2 field on the causal domain.
Model beta(int ell, std::size_t space, std::size_t time, Grid grid = Grid::radau,
           const TimeMap& map = {});
/// u_t = u_xx with u(0) and u_x(1) given.
Model heat(std::size_t space, std::size_t time, const Profile& rate = {});
Model regge_wheeler(std::size_t space, std::size_t time);
/// The conformal wave on Minkowski's causal domain, in f and its time derivative.
Model flat_wave(int ell, std::size_t points, Grid grid);
/// Advection whose speed does not separate, and points outward at both edges.
Model outflow(std::size_t space, std::size_t time);

/// u_t + u_xxxx = 0 with u and u_x given at both ends, in rows at the two outermost nodes.
Model hyperdiffusion(std::size_t space, std::size_t time);
/// u_t + u_xxx = 0, with three rows that each hold terms from both ends.
Model dispersion(std::size_t space, std::size_t time);
/// u_t = u_xx + p, where p_xx = u at every time.
Model heat_with_potential(std::size_t space, std::size_t time);
/// u_t = p and u = 0, which fixes p only through the derivative of the other equation.
Model constrained_drift(std::size_t space, std::size_t time);
/// u_t = v_x and v_t = u_x. At each end, one row is the equation of the wave that leaves, and one
/// gives the wave that enters.
Model characteristic_wave(std::size_t space, std::size_t time);

/// u_xx + u_yy = 0 with u given on all sides.
Model poisson(std::size_t first, std::size_t second);
/// (x (1 - x) u_x)_x + u_yy - u = 0, which needs rows only at the ends of y.
Model degenerate_poisson(std::size_t first, std::size_t second, bool x_first);
/// u_t = v and v_t + u_ty / 4 = speed (u_xx + u_yy + u_xy / 2), with u given at the ends of x and
/// u_y at those of y.
Model membrane(std::size_t first, std::size_t second, std::size_t time, const Mixed& speed = {});

}  // namespace spinfinity::test

#include "engine/accuracy/decision.hpp"

#include "harness/catch.hpp"

namespace spinfinity {
namespace {

using Catch::Contains;

Goal goal_in_time_and_space() {
  return {.accuracy = {.goal = 1e-10, .is_required = true},
          .first_n = {10, 10},
          .free = {true, true},
          .keys = {"time", "space"}};
}

Solved solved(const Decision& asked, const Tail& in_space = {}) {
  Tails tails{.intervals = on_every_axis(std::vector<Tail>(1)), .first_levels = on_every_axis(1.0)};
  tails.intervals[first_space_axis] = {in_space};
  return {asked.n, asked.precision, tails};
}

TEST_CASE("only the axis whose coefficients have not decayed grows, by what the decay predicts") {
  const Goal goal = goal_in_time_and_space();
  const Decision first = decide(goal, {});
  CHECK(first.action == Decision::solve);
  CHECK(first.n == goal.first_n);
  const auto next_n = [&](double decay) {
    return decide(goal, {solved(first, {.level = 1e-8, .decay = decay, .at_round_off = false})}).n;
  };
  CHECK(next_n(2)[time_axis] == 10);
  CHECK(next_n(2)[first_space_axis] > 10);
  CHECK(next_n(2)[first_space_axis] < next_n(1)[first_space_axis]);
  CHECK(next_n(0)[first_space_axis] <= 24);
}

TEST_CASE("a resolved solve is estimated, and a small estimate ends the search") {
  const Goal goal = goal_in_time_and_space();
  History history{solved(decide(goal, {}))};
  CHECK(decide(goal, history).action == Decision::estimate);
  history.emplace_back(Estimated{{1e-13}});
  CHECK(decide(goal, history).action == Decision::stop);
  CHECK(decide(goal, history).obstacle.empty());
}

TEST_CASE("amplified round-off is met with long double, and then with more digits") {
  const Goal goal = goal_in_time_and_space();
  History history{solved(decide(goal, {})), Estimated{{1e-6}}};
  const Decision second = decide(goal, history);
  CHECK(second.precision.extended);
  history.insert(history.end(), {solved(second), Estimated{{1e-8}}});
  CHECK(decide(goal, history).precision.digits > 16);
}

TEST_CASE("a grid that the user fixed is named when it is too coarse") {
  Goal goal = goal_in_time_and_space();
  goal.free[first_space_axis] = false;
  const Decision last = decide(
      goal, {solved(decide(goal, {}), {.level = 1e-3, .at_round_off = false}), Estimated{{1e-2}}});
  CHECK(last.action == Decision::stop);
  CHECK_THAT(last.obstacle, Contains("space.n = 10 is too coarse"));
}

TEST_CASE("a finer solve that fails leaves the last good one, with the reason") {
  const Goal goal = goal_in_time_and_space();
  const Tail coarse{.level = 1e-3, .at_round_off = false};
  const Decision last =
      decide(goal, {solved(decide(goal, {}), coarse), Failed{"too costly"}, Estimated{{1e-2}}});
  CHECK(last.action == Decision::stop);
  CHECK(last.n == goal.first_n);
  CHECK(last.obstacle == "too costly");
}

}  // namespace
}  // namespace spinfinity

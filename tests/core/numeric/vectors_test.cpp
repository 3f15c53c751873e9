#include "foundation/numeric/real.hpp"
#include "harness/catch.hpp"

using namespace spinfinity;

TEST_CASE("the loops over doubles take every entry, and no more") {
  const std::size_t count = GENERATE(1, 3, 8, 9, 21);
  for (std::size_t place = 0; place < count; ++place) {
    std::vector<double> x(count, 1);
    x[place] = -3;
    CHECK(largest(x) == 3);
    CHECK(absolute_sum(x.data(), count) == static_cast<double>(count + 2));

    std::vector<double> y(count + 1, 5);
    add_scaled(count, 2, x.data(), x.data(), y.data());
    CHECK(y[place] == 23);
    raise_maxima(count, 10, x.data(), y.data());
    CHECK(y[place] == 30);
    CHECK(y[count] == 5);

    x[place] = place % 2 == 0 ? std::nan("") : HUGE_VAL;
    CHECK_FALSE(std::isfinite(largest(x)));
  }
}

// The kernels for vectors and dense matrices.
// It has no include guard: kernels.cpp includes it once for each instruction set.

inline void add_multiple(std::size_t n, double a, const double* x, double* y) {
  std::size_t i = 0;
  for (; i + width <= n; i += width) {
    hn::StoreU(hn::MulAdd(hn::Set(tag, a), hn::LoadU(tag, x + i), hn::LoadU(tag, y + i)), tag,
               y + i);
  }
  for (; i < n; ++i) y[i] += a * x[i];
}

inline void subtract_scaled_rows(std::size_t n, double a, Rows<const double> entries,
                                 Rows<const double> x, Rows<double> y) {
  for (std::size_t i = 0; i < n; ++i) {
    const Vector factor = hn::Set(tag, a * *entries[i]);
    SPF_UNROLL for (std::size_t j = 0; j < lanes; j += width) {
      hn::StoreU(hn::NegMulAdd(factor, hn::LoadU(tag, x[i] + j), hn::LoadU(tag, y[i] + j)), tag,
                 y[i] + j);
    }
  }
}

inline void combine_rows(std::size_t n, const double* weights, const double* rows, double* y) {
  constexpr std::size_t count = lanes / width;
  constexpr std::size_t chains = count < 4 ? 4 / count : 1;
  Vector sums[chains * count];
  SPF_UNROLL for (Vector& sum : sums) sum = hn::Zero(tag);
  const auto add = [&](std::size_t i, std::size_t t) HWY_ATTR {
    sums[t] = hn::MulAdd(hn::Set(tag, weights[i + t / count]),
                         hn::LoadU(tag, rows + i * lanes + t * width), sums[t]);
  };
  std::size_t i = 0;
  for (; i + chains <= n; i += chains) {
    SPF_UNROLL for (std::size_t t = 0; t < chains * count; ++t) add(i, t);
  }
  for (; i < n; ++i) {
    SPF_UNROLL for (std::size_t t = 0; t < count; ++t) add(i, t);
  }
  SPF_UNROLL for (std::size_t t = count; t < chains * count; ++t) sums[t % count] =
      hn::Add(sums[t % count], sums[t]);
  SPF_UNROLL for (std::size_t t = 0; t < count; ++t) hn::StoreU(sums[t], tag, y + t * width);
}

/// Folds `step(sum, i)` over whole vectors, in two chains. Returns where the rest begins.
template <class Step>
HWY_INLINE std::size_t fold(std::size_t n, Vector& even, Vector& odd, const Step& step) {
  std::size_t i = 0;
  for (; i + 2 * width <= n; i += 2 * width) {
    even = step(even, i);
    odd = step(odd, i + width);
  }
  if (i + width > n) return i;
  even = step(even, i);
  return i + width;
}

inline double largest(std::size_t n, const double* x) {
  Vector even = hn::Zero(tag);
  Vector odd = even;
  std::size_t i = fold(n, even, odd, [&](Vector most, std::size_t at) HWY_ATTR {
    return hn::Max(most, hn::Abs(hn::LoadU(tag, x + at)));
  });
  double most = hn::GetLane(hn::MaxOfLanes(tag, hn::Max(even, odd)));
  for (; i < n; ++i) most = std::max(most, std::abs(x[i]));
  return most;
}

inline void raise_maxima(std::size_t n, double a, const double* x, double* maxima) {
  std::size_t i = 0;
  for (; i + width <= n; i += width) {
    const Vector size = hn::Abs(hn::Mul(hn::Set(tag, a), hn::LoadU(tag, x + i)));
    hn::StoreU(hn::Max(size, hn::LoadU(tag, maxima + i)), tag, maxima + i);
  }
  for (; i < n; ++i) maxima[i] = std::max(maxima[i], std::abs(a * x[i]));
}

inline double scale_and_sum(std::size_t n, double a, const double* scales, double* x) {
  Vector even = hn::Zero(tag);
  Vector odd = even;
  std::size_t i = fold(n, even, odd, [&](Vector sum, std::size_t at) HWY_ATTR {
    const Vector scaled =
        hn::Mul(hn::Mul(hn::LoadU(tag, x + at), hn::Set(tag, a)), hn::LoadU(tag, scales + at));
    hn::StoreU(scaled, tag, x + at);
    return hn::Add(sum, hn::Abs(scaled));
  });
  double sum = hn::GetLane(hn::SumOfLanes(tag, hn::Add(even, odd)));
  for (; i < n; ++i) {
    x[i] = x[i] * a * scales[i];
    sum += std::abs(x[i]);
  }
  return sum;
}

/// Height rows and Count vectors of a product, which replaces c or is subtracted from it. Only
/// `columns` lanes of the last vector are written, but all are read from b.
template <bool Subtract, std::size_t Height, std::size_t Count>
HWY_INLINE void product_tile(std::size_t k, std::size_t columns, Rows<const double> a,
                             Rows<const double> b, Rows<double> c) {
  Vector sums[Height * Count];
  SPF_UNROLL for (Vector& sum : sums) sum = hn::Zero(tag);
  for (std::size_t p = 0; p < k; ++p) {
    SPF_UNROLL for (std::size_t t = 0; t < Height * Count; ++t) {
      sums[t] = hn::MulAdd(hn::Set(tag, a[t / Count][p]), hn::LoadU(tag, b[p] + t % Count * width),
                           sums[t]);
    }
  }
  SPF_UNROLL for (std::size_t t = 0; t < Height * Count; ++t) {
    double* target = c[t / Count] + t % Count * width;
    if (Subtract) {
      hn::StoreU(hn::Sub(hn::LoadU(tag, target), sums[t]), tag, target);
    } else if (Count == 1 && columns < width) {
      hn::BlendedStore(sums[t], hn::FirstN(tag, columns), tag, target);
    } else {
      hn::StoreU(sums[t], tag, target);
    }
  }
}

template <bool Subtract, std::size_t Count>
void product_strip(std::size_t m, std::size_t k, std::size_t columns, Rows<const double> a,
                   Rows<const double> b, Rows<double> c) {
  // As many sums as the registers hold.
  constexpr std::size_t height = width == lanes || Count == 1 ? 8 : 4;
  std::size_t i = 0;
  for (; i + height <= m; i += height)
    product_tile<Subtract, height, Count>(k, columns, a.from(i, 0), b, c.from(i, 0));
  for (; i + 2 <= m; i += 2)
    product_tile<Subtract, 2, Count>(k, columns, a.from(i, 0), b, c.from(i, 0));
  if (i < m) product_tile<Subtract, 1, Count>(k, columns, a.from(i, 0), b, c.from(i, 0));
}

template <bool Subtract>
void product(std::size_t m, std::size_t n, std::size_t k, Rows<const double> a,
             Rows<const double> b, Rows<double> c) {
  std::size_t j = 0;
  for (; m == 1 && j + 8 * width <= n; j += 8 * width) {
    product_tile<Subtract, 1, 8>(k, width, a, b.from(0, j), c.from(0, j));
  }
  for (; j + 3 * width <= n; j += 3 * width)
    product_strip<Subtract, 3>(m, k, width, a, b.from(0, j), c.from(0, j));
  for (; j + 2 * width <= n; j += 2 * width)
    product_strip<Subtract, 2>(m, k, width, a, b.from(0, j), c.from(0, j));
  for (; j < n; j += width) product_strip<Subtract, 1>(m, k, n - j, a, b.from(0, j), c.from(0, j));
}

inline void subtract_product(std::size_t m, std::size_t n, std::size_t k, Rows<const double> a,
                             Rows<const double> b, Rows<double> c) {
  constexpr std::size_t depth_in_cache = 128;
  for (std::size_t p = 0; p < k; p += depth_in_cache) {
    product<true>(m, n, std::min(depth_in_cache, k - p), a.from(0, p), b.from(p, 0), c);
  }
}

template <std::size_t Height>
HWY_INLINE void subtract_dots(std::size_t n, Rows<const double> a, const double* x, double* y) {
  Vector sums[Height];
  SPF_UNROLL for (Vector& sum : sums) sum = hn::Zero(tag);
  std::size_t j = 0;
  for (; j + width <= n; j += width) {
    SPF_UNROLL for (std::size_t i = 0; i < Height; ++i) {
      sums[i] = hn::MulAdd(hn::LoadU(tag, a[i] + j), hn::LoadU(tag, x + j), sums[i]);
    }
  }
  SPF_UNROLL for (std::size_t i = 0; i < Height; ++i) {
    double sum = hn::GetLane(hn::SumOfLanes(tag, sums[i]));
    for (std::size_t rest = j; rest < n; ++rest) sum += a[i][rest] * x[rest];
    y[i] -= sum;
  }
}

inline void subtract_image(std::size_t m, std::size_t n, Rows<const double> a, const double* x,
                           double* y) {
  std::size_t i = 0;
  for (; i + lanes <= m; i += lanes) subtract_dots<lanes>(n, a.from(i, 0), x, y + i);
  for (; i < m; ++i) subtract_dots<1>(n, a.from(i, 0), x, y + i);
}

inline std::size_t eliminate(std::size_t m, std::size_t column, Rows<double> panel) {
  // A row becomes row * kept + multiplier * change.
  std::array<double, lanes> kept{};
  std::array<double, lanes> change{};
  for (std::size_t j = 0; j < lanes; ++j) {
    kept[j] = j == column ? 0 : 1;
    change[j] = j > column ? -panel[0][j] : 1 - kept[j];
  }
  const double inverse = 1 / panel[0][column];
  const std::size_t next = std::min(column + 1, lanes - 1);
  std::size_t best = 1;
  double largest = 0;
  for (std::size_t i = 1; i < m; ++i) {
    double* HWY_RESTRICT row = panel[i];
    const Vector multiplier = hn::Set(tag, row[column] * inverse);
    SPF_UNROLL for (std::size_t j = 0; j < lanes; j += width) {
      const Vector rest = hn::Mul(hn::LoadU(tag, row + j), hn::LoadU(tag, &kept[j]));
      hn::StoreU(hn::MulAdd(multiplier, hn::LoadU(tag, &change[j]), rest), tag, row + j);
    }
    if (std::abs(row[next]) > largest) {
      largest = std::abs(row[next]);
      best = i;
    }
  }
  return best;
}

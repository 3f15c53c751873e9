// The kernels for diagonal and complex blocks.
// It has no include guard: kernels.cpp includes it once for each instruction set.

inline void subtract_weighted(std::size_t m, std::size_t n, const double* weights,
                              Rows<const double> x, Rows<double> y) {
  for (std::size_t j = 0; j < n; j += width) {
    const Vector weight = hn::LoadU(tag, weights + j);
    for (std::size_t i = 0; i < m; ++i)
      hn::StoreU(hn::NegMulAdd(weight, hn::LoadU(tag, x[i] + j), hn::LoadU(tag, y[i] + j)), tag,
                 y[i] + j);
  }
}

inline void multiply_complex(std::size_t m, std::size_t n, const double* weights,
                             Rows<const double> x, Rows<double> y, bool adds) {
  for (std::size_t j = 0; j < n; j += width) {
    const Vector real = hn::LoadU(tag, weights + j);
    const Vector imaginary = hn::LoadU(tag, weights + padded(n) + j);
    const auto replaced = hn::FirstN(tag, adds ? 0 : n - j);
    for (std::size_t i = 0; i < m; ++i) {
      const Vector a = hn::LoadU(tag, x[i] + j);
      const Vector b = hn::LoadU(tag, x[m + i] + j);
      const Vector first = hn::IfThenZeroElse(replaced, hn::LoadU(tag, y[i] + j));
      hn::StoreU(hn::NegMulAdd(imaginary, b, hn::MulAdd(real, a, first)), tag, y[i] + j);
      const Vector second = hn::IfThenZeroElse(replaced, hn::LoadU(tag, y[m + i] + j));
      hn::StoreU(hn::MulAdd(imaginary, a, hn::MulAdd(real, b, second)), tag, y[m + i] + j);
    }
  }
}

inline void join_products(std::size_t m, std::size_t n, Rows<const double> products,
                          Rows<double> x) {
  const std::size_t half = padded(n);
  for (std::size_t j = 0; j < n; j += width) {
    const auto replaced = hn::FirstN(tag, n - j);
    const auto store = [&](Vector value, double* to) HWY_ATTR {
      hn::StoreU(hn::IfThenElse(replaced, value, hn::LoadU(tag, to)), tag, to);
    };
    for (std::size_t i = 0; i < m; ++i) {
      const double* real = products[i] + j;
      const double* imaginary = products[m + i] + j;
      store(hn::Sub(hn::Load(tag, real), hn::Load(tag, imaginary + half)), x[i] + j);
      store(hn::Add(hn::Load(tag, real + half), hn::Load(tag, imaginary)), x[m + i] + j);
    }
  }
}

inline void reflect_rows(std::size_t count, std::size_t n, const double* v, const double* w,
                         Rows<double> rows) {
  const Vector zero = hn::Zero(tag);
  for (std::size_t j = 0; j < n; j += width) {
    const Vector a = hn::LoadU(tag, rows[0] + j);
    const Vector b = hn::LoadU(tag, rows[1] + j);
    const Vector c = count == 3 ? hn::LoadU(tag, rows[2] + j) : zero;
    const Vector dot =
        hn::MulAdd(hn::Set(tag, v[0]), a,
                   hn::MulAdd(hn::Set(tag, v[1]), b, hn::Mul(hn::Set(tag, v[count - 1]), c)));
    hn::StoreU(hn::NegMulAdd(dot, hn::Set(tag, w[0]), a), tag, rows[0] + j);
    hn::StoreU(hn::NegMulAdd(dot, hn::Set(tag, w[1]), b), tag, rows[1] + j);
    if (count == 3) hn::StoreU(hn::NegMulAdd(dot, hn::Set(tag, w[2]), c), tag, rows[2] + j);
  }
}

HWY_INLINE void copy_lanes(const double* from, double* to) {
  SPF_UNROLL for (std::size_t j = 0; j < lanes; j += width)
      hn::Store(hn::Load(tag, from + j), tag, to + j);
}

HWY_INLINE void swap_rows(std::size_t n, double* a, double* b) {
  for (std::size_t j = 0; j < n; j += width) {
    const Vector first = hn::Load(tag, a + j);
    hn::Store(hn::Load(tag, b + j), tag, a + j);
    hn::Store(first, tag, b + j);
  }
}

/// One step on panel[m][real, imaginary][lanes]. False if the pivot is zero.
HWY_INLINE bool eliminate_complex(std::size_t m, std::size_t row, std::size_t column,
                                  Rows<double> panel) {
  const double square = panel[row][column] * panel[row][column] +
                        panel[row][lanes + column] * panel[row][lanes + column];
  if (!std::isnormal(square)) return false;
  const Vector real = hn::Set(tag, panel[row][column] / square);
  const Vector imaginary = hn::Set(tag, -panel[row][lanes + column] / square);
  // The pivot's column is read from every row, so the vector that holds it goes last.
  for (std::size_t turn = 1; turn <= lanes / width; ++turn) {
    const std::size_t j = (column / width + turn) * width % lanes;
    const auto is_pivot =
        hn::Eq(hn::Iota(tag, static_cast<double>(j)), hn::Set(tag, static_cast<double>(column)));
    const Vector p = hn::IfThenElse(is_pivot, hn::Set(tag, 1), hn::Load(tag, panel[row] + j));
    const Vector q = hn::IfThenZeroElse(is_pivot, hn::Load(tag, panel[row] + lanes + j));
    const Vector c = hn::NegMulAdd(imaginary, q, hn::Mul(real, p));
    const Vector d = hn::MulAdd(imaginary, p, hn::Mul(real, q));
    for (double* own = panel.first; own != panel[m]; own += 2 * lanes) {
      const Vector a = hn::Set(tag, own[column]);
      const Vector b = hn::Set(tag, own[lanes + column]);
      const Vector first = hn::IfThenZeroElse(is_pivot, hn::Load(tag, own + j));
      const Vector second = hn::IfThenZeroElse(is_pivot, hn::Load(tag, own + lanes + j));
      hn::Store(hn::MulAdd(b, d, hn::NegMulAdd(a, c, first)), tag, own + j);
      hn::Store(hn::NegMulAdd(b, c, hn::NegMulAdd(a, d, second)), tag, own + lanes + j);
    }
    hn::Store(c, tag, panel[row] + j);
    hn::Store(d, tag, panel[row] + lanes + j);
  }
  return true;
}

inline bool invert_columns(std::size_t size, std::size_t first, Rows<double> matrix,
                           std::size_t* pivots, double* scratch) {
  const std::size_t half = padded(size);
  const std::size_t count = std::min(lanes, size - first);
  const Rows<double> panel{scratch, 2 * lanes};
  for (std::size_t i = 0; i < size; ++i) {
    copy_lanes(matrix[i] + first, panel[i]);
    copy_lanes(matrix[i] + half + first, panel[i] + lanes);
  }
  for (std::size_t k = first; k < first + count; ++k) {
    const auto size_of = [&](std::size_t i) {
      return std::abs(panel[i][k - first]) + std::abs(panel[i][lanes + k - first]);
    };
    // An exchange must gain a factor of two, which makes it rare.
    double enough = 2 * size_of(pivots[k] = k);
    for (std::size_t i = k + 1; i < size; ++i) {
      if (size_of(i) > enough) enough = size_of(pivots[k] = i);
    }
    if (pivots[k] != k) {
      swap_rows(matrix.stride, matrix[k], matrix[pivots[k]]);
      swap_rows(panel.stride, panel[k], panel[pivots[k]]);
    }
    if (!eliminate_complex(size, k, k - first, panel)) return false;
  }

  // Minus the pivots' rows, and minus i times them.
  const Rows<double> rows{panel[size], matrix.stride};
  const Vector zero = hn::Zero(tag);
  for (std::size_t k = 0; k < lanes; ++k) {
    for (std::size_t j = 0; j < half; j += width) {
      Vector real = zero;
      Vector imaginary = zero;
      if (k < count) {
        double* own = matrix[first + k] + j;
        real = hn::Neg(hn::Load(tag, own));
        imaginary = hn::Load(tag, own + half);
        hn::Store(zero, tag, own);
        hn::Store(zero, tag, own + half);
      }
      hn::Store(real, tag, rows[k] + j);
      hn::Store(hn::Neg(imaginary), tag, rows[k] + half + j);
      hn::Store(imaginary, tag, rows[lanes + k] + j);
      hn::Store(real, tag, rows[lanes + k] + half + j);
    }
  }
  for (const std::size_t part : {std::size_t{0}, half}) {
    const std::size_t after = part + first + lanes;
    subtract_product(size, first, 2 * lanes, panel, rows.from(0, part), matrix.from(0, part));
    subtract_product(size, part + half - after, 2 * lanes, panel, rows.from(0, after),
                     matrix.from(0, after));
  }
  for (std::size_t i = 0; i < size; ++i) {
    copy_lanes(panel[i], matrix[i] + first);
    copy_lanes(panel[i] + lanes, matrix[i] + half + first);
  }
  return true;
}

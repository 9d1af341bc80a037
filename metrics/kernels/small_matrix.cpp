#include "metrics/kernels/small_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace jdna::quality {
namespace {

void rotate_to_zero(Matrix& matrix, std::size_t p, std::size_t q) {
  const double ratio = (matrix[q][q] - matrix[p][p]) / (2 * matrix[p][q]);
  const double tangent = std::copysign(1 / (std::abs(ratio) + std::hypot(ratio, 1.0)), ratio);
  const double cosine = 1 / std::hypot(tangent, 1.0);
  const auto rotate = [&](double& a, double& b) {
    const double first = a;
    a = cosine * (first - tangent * b);
    b = cosine * (b + tangent * first);
  };
  for (std::vector<double>& row : matrix) rotate(row[p], row[q]);
  for (std::size_t k = 0; k < matrix.size(); ++k) rotate(matrix[p][k], matrix[q][k]);
}

}  // namespace

std::vector<double> descending_eigenvalues(Matrix matrix) {
  // Convergence is quadratic, so this is ample for a few dozen rows.
  constexpr int kSweeps = 12;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (std::size_t p = 0; p < matrix.size(); ++p) {
      for (std::size_t q = p + 1; q < matrix.size(); ++q) {
        const double diagonal = std::abs(matrix[p][p]) + std::abs(matrix[q][q]);
        if (std::abs(matrix[p][q]) > 1e-16 * diagonal) rotate_to_zero(matrix, p, q);
      }
    }
  }
  std::vector<double> values;
  for (std::size_t k = 0; k < matrix.size(); ++k) values.push_back(matrix[k][k]);
  std::ranges::sort(values, std::greater());
  return values;
}

Matrix inverse_cholesky_factor(Matrix covariance) {
  const std::size_t size = covariance.size();
  Matrix factor(size, std::vector<double>(size));
  std::vector<double> negligible;
  for (std::size_t k = 0; k < size; ++k) {
    factor[k][k] = 1;
    negligible.push_back(1e-7 * covariance[k][k]);
  }
  // Gaussian elimination: each pivot is the variance that the variables before it leave.
  for (std::size_t k = 0; k < size; ++k) {
    const double pivot = covariance[k][k];
    if (pivot <= negligible[k]) {
      std::ranges::fill(factor[k], 0.0);
      continue;
    }
    for (std::size_t row = k + 1; row < size; ++row) {
      const double share = covariance[row][k] / pivot;
      for (std::size_t column = 0; column < size; ++column) {
        covariance[row][column] -= share * covariance[k][column];
        factor[row][column] -= share * factor[k][column];
      }
    }
    for (double& element : factor[k]) element /= std::sqrt(pivot);
  }
  return factor;
}

}  // namespace jdna::quality

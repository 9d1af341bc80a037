#pragma once
#include <vector>

namespace jdna::quality {

using Matrix = std::vector<std::vector<double>>;

/// Of a symmetric matrix, by Jacobi's rotations.
[[nodiscard]] std::vector<double> descending_eigenvalues(Matrix matrix);

/// The lower triangle W for which |W q|^2 = q' C^-1 q. A variable that those before it determine to
/// within single precision, as in a picture of stripes, gets a row of zeros.
[[nodiscard]] Matrix inverse_cholesky_factor(Matrix covariance);

}  // namespace jdna::quality

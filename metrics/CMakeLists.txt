jdna_module(metrics PUBLIC jdna::core PRIVATE nlohmann_json::nlohmann_json PkgConfig::hwy)
# These let the compiler vectorise the loops of kernels/each_sample.hpp. Neither changes a result.
target_compile_options(jdna_metrics PRIVATE -fopenmp-simd -fno-trapping-math)

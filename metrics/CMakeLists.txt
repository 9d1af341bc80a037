jdna_module(metrics PUBLIC jdna::core PRIVATE nlohmann_json::nlohmann_json PkgConfig::hwy)

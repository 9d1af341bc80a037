jdna_module(selector PUBLIC jdna::core PRIVATE PkgConfig::edlib)

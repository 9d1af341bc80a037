jdna_module(channel PUBLIC jdna::core PRIVATE PkgConfig::edlib)

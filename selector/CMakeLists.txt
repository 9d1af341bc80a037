jdna_module(selector PUBLIC jdna::core)

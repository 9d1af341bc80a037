jdna_module(core PUBLIC fmt::fmt PRIVATE JPEG::JPEG PNG::PNG PkgConfig::isal TBB::tbb spdlog::spdlog
            PkgConfig::avif PkgConfig::deflate PkgConfig::edlib PkgConfig::jxl PkgConfig::openjpeg
            PkgConfig::xxhash)

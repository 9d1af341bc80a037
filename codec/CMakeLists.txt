jdna_module(codec PUBLIC jdna::core PRIVATE JPEG::JPEG nlohmann_json::nlohmann_json ZLIB::ZLIB
            PkgConfig::avif PkgConfig::deflate PkgConfig::hwy PkgConfig::jxl PkgConfig::openjpeg)

jdna_module(workflow PUBLIC jdna::codec jdna::channel jdna::selector jdna::consensus jdna::metrics
            nlohmann_json::nlohmann_json PRIVATE Boost::program_options PkgConfig::edlib yaml-cpp)
add_executable(workflow main.cpp)
target_link_libraries(workflow PRIVATE jdna::workflow)
# The time is spent in the stages; the code that joins them builds much faster like this.
target_compile_options(jdna_workflow PRIVATE $<$<CONFIG:Release>:-O$<NOT:$<BOOL:${JDNA_SANITIZE}>>>)
set_source_files_properties(version.cpp PROPERTIES
                            COMPILE_DEFINITIONS JDNA_VERSION="${PROJECT_VERSION}")

file(GLOB presets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/channels/*.yaml)
jdna_embed(jdna_workflow channel_preset_files ${presets})
file(GLOB assets CONFIGURE_DEPENDS report/assets/*)
jdna_embed(jdna_workflow report_assets ${assets})
file(GLOB assets CONFIGURE_DEPENDS subjective/assets/*)
jdna_embed(jdna_workflow subjective_assets ${assets})

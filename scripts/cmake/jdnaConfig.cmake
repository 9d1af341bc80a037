# find_package(jdna) gives jdna::core, jdna::codec, jdna::channel, jdna::selector, jdna::consensus,
# jdna::metrics and jdna::workflow. They are static, so their own libraries must be found too.
include(${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/jdnaTargets.cmake)

# jdna_embed(TARGET FUNCTION FILE...) builds text files into TARGET, so that the program needs
# nothing beside it. It defines `std::span<const EmbeddedFile> jdna::FUNCTION()`.
function(jdna_embed target function)
  set(entries "")
  foreach(path IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH path)
    cmake_path(GET path FILENAME name)
    file(READ ${path} text)
    string(APPEND entries "      {\"${name}\", R\"jdna_text(${text})jdna_text\"},\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded/${function}.cpp)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include <initializer_list>

#include "core/embedded_file.hpp"

namespace jdna {
std::span<const EmbeddedFile> @function@() {
  static const std::initializer_list<EmbeddedFile> kFiles = {
@entries@  };
  return kFiles;
}
}  // namespace jdna
]])
  target_sources(${target} PRIVATE ${source})
endfunction()

# Builds docpeek for another system, with Abseil from its source. scripts/test-cross runs it.
#
#   ABSEIL, GOOGLETEST, SIMDJSON  the folders of their sources
#   HEADERS                       a folder with the headers of the other libraries, which are the
#                                 same on every system
#   LIBRARY_FLAGS, LINK_COMMAND   optional: flags for the layers, and how to link a program
#
# The target `tests` has the tests of the layers that need only Abseil. They use simdjson to make
# their input. `linked` links every object of those layers, and `compiled` compiles all others.
cmake_minimum_required(VERSION 3.25)
project(cross LANGUAGES C CXX)
set(CMAKE_CXX_STANDARD 20)
get_filename_component(root ../.. ABSOLUTE)
if(LINK_COMMAND)
  set(CMAKE_CXX_LINK_EXECUTABLE ${LINK_COMMAND})
endif()

set(ABSL_PROPAGATE_CXX_STD ON)
add_subdirectory(${ABSEIL} abseil EXCLUDE_FROM_ALL SYSTEM)
# This Abseil uses off64_t, which musl declares only on request.
target_compile_definitions(absl_malloc_internal PRIVATE _LARGEFILE64_SOURCE)
add_subdirectory(${GOOGLETEST} googletest EXCLUDE_FROM_ALL SYSTEM)
add_library(simdjson STATIC EXCLUDE_FROM_ALL ${SIMDJSON}/singleheader/simdjson.cpp)
target_compile_options(simdjson PRIVATE -O0 -w)
# Its faster kernels need a stack that MinGW does not align.
target_compile_definitions(simdjson PUBLIC SIMDJSON_IMPLEMENTATION_HASWELL=0
                           SIMDJSON_IMPLEMENTATION_ICELAKE=0)
target_include_directories(simdjson SYSTEM PUBLIC ${SIMDJSON}/singleheader)
add_library(simdjson::simdjson ALIAS simdjson)

add_library(headers INTERFACE)
target_include_directories(headers SYSTEM INTERFACE ${HEADERS})
foreach(name re2::re2 PCRE2::8BIT intel_decimal::bid SQLite::SQLite3 ZLIB::ZLIB zstd::libzstd)
  add_library(${name} ALIAS headers)
endforeach()

add_subdirectory(${root} docpeek EXCLUDE_FROM_ALL)
include(${root}/cmake/sources.cmake)
set(warnings -Wall -Wextra -Wconversion -Wsign-conversion -Wshadow -Werror)

add_executable(linked ${root}/examples/network_field.cc)
target_link_libraries(linked PRIVATE docpeek::core)
add_custom_target(compiled COMMENT "Compiling the layers that need more than Abseil")
docpeek_get(layers layers ROWS)
docpeek_having(layers FOLDER ${layers})
foreach(layer IN LISTS layers)
  target_compile_options(docpeek_${layer} PRIVATE ${warnings} ${LIBRARY_FLAGS})
  docpeek_libraries_of(libraries ${layer})
  list(REMOVE_ITEM libraries abseil system)
  if(NOT libraries)
    target_sources(linked PRIVATE $<TARGET_OBJECTS:docpeek_${layer}>)
    list(APPEND plain_layers docpeek_${layer})
  else()
    docpeek_sources_of(sources ${layer})
    add_library(objects_of_${layer} OBJECT EXCLUDE_FROM_ALL ${sources})
    set_target_properties(objects_of_${layer} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    target_include_directories(objects_of_${layer} PRIVATE ${root} ${root}/include)
    target_compile_options(objects_of_${layer} PRIVATE ${warnings} -O0)
    target_link_libraries(objects_of_${layer} PRIVATE absl::base headers simdjson)
    add_dependencies(compiled objects_of_${layer})
  endif()
endforeach()

# Gives a target the files of a folder of tests/, as one unit that is not optimized. Those that need
# MongoDB's language, libbson, SQLite or flags of their own are left out.
function(add_test_code name folder)
  file(GLOB files CONFIGURE_DEPENDS ${root}/tests/${folder}/*.cc)
  list(FILTER files EXCLUDE REGEX "/(allocation_test|no_exceptions_test|peers_test|sqlite_peer)\\.cc$")
  target_sources(${name} PRIVATE ${files})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(${name} PRIVATE -O0 -w)
endfunction()

add_library(support STATIC "")
add_test_code(support support)
target_include_directories(support PUBLIC ${root})
target_link_libraries(support PUBLIC ${plain_layers} docpeek::struct_json headers gmock_main)

add_custom_target(tests COMMENT "Building the tests")
enable_testing()
foreach(folder core csv file_index formats json memory schema structs value write)
  add_executable(${folder}_test "")
  add_test_code(${folder}_test ${folder})
  target_link_libraries(${folder}_test PRIVATE support)
  add_dependencies(tests ${folder}_test)
  add_test(NAME ${folder} COMMAND ${folder}_test)
endforeach()

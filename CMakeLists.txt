# Builds docpeek for CMake projects; docs/install.md tells how to use it. The project's own
# build is Bazel's, and scripts/test-packages holds the two equal.
cmake_minimum_required(VERSION 3.22...3.25)

include(cmake/version.cmake)
project(docpeek VERSION ${docpeek_version} LANGUAGES CXX)

set(default_layers "")
if(PROJECT_IS_TOP_LEVEL)
  set(default_layers docpeek command)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of the build" FORCE)
  endif()
endif()
set(DOCPEEK_LAYERS "${default_layers}" CACHE STRING
    "What to build even if nothing links it: layers, docpeek for all of them, and command")
option(DOCPEEK_UNITY "Compile the files of each layer as one unit" ON)
option(DOCPEEK_INSTALL "Let `cmake --install` install what DOCPEEK_LAYERS names"
       ${PROJECT_IS_TOP_LEVEL})

include(cmake/layers.cmake)
include(cmake/libraries.cmake)
include(cmake/targets.cmake)
include(cmake/wanted.cmake)

docpeek_public_names(names)
foreach(layer IN LISTS DOCPEEK_LAYERS)
  if(NOT layer IN_LIST names)
    list(JOIN names ", " names)
    message(FATAL_ERROR "DOCPEEK_LAYERS has \"${layer}\", which is none of these: ${names}.")
  endif()
endforeach()
docpeek_with_lower_layers(chosen_layers ${DOCPEEK_LAYERS})
docpeek_add_targets(${chosen_layers})
docpeek_find_wanted_libraries_later(${chosen_layers})
if(DOCPEEK_INSTALL)
  include(cmake/install.cmake)
  docpeek_install(${chosen_layers})
endif()

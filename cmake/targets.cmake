# Makes the target docpeek_NAME of each row of layers.cmake, with docpeek::NAME as its alias.
# A layer links docpeek_needs_LIBRARY for each other library, which wanted.cmake fills in.
include("${CMAKE_CURRENT_LIST_DIR}/sources.cmake")

# Compiles a target as bazel/rules.bzl does. None of this reaches what links the target.
function(docpeek_set_compile_options target)
  target_include_directories(${target} PRIVATE "${docpeek_SOURCE_DIR}")
  set_target_properties(${target} PROPERTIES
                        POSITION_INDEPENDENT_CODE ON
                        UNITY_BUILD ${DOCPEEK_UNITY}
                        UNITY_BUILD_BATCH_SIZE 0
                        CXX_SCAN_FOR_MODULES OFF)
  if(MSVC OR NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    return()
  endif()
  # Copying a node in wider pieces than it was stored in stalls the CPU.
  target_compile_options(${target} PRIVATE -fno-tree-slp-vectorize)
  if(NOT WIN32 AND NOT APPLE)
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  endif()
  # At -O3, GCC 12 warns of overlaps in std::string and of subscripts on paths that cannot be taken.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict -Wno-array-bounds)
  endif()
  if(PROJECT_IS_TOP_LEVEL)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wsign-conversion -Wshadow)
  endif()
endfunction()

function(docpeek_add_target layer)
  set(target docpeek_${layer})
  docpeek_get(folder ${layer} FOLDER)
  docpeek_get(is_program ${layer} PROGRAM)
  docpeek_get(lower ${layer} BUILT_ON)
  docpeek_get(libraries ${layer} NEEDS)
  list(TRANSFORM lower PREPEND docpeek_)
  list(TRANSFORM libraries PREPEND docpeek_needs_)
  if(NOT folder)
    add_library(${target} INTERFACE)
    target_link_libraries(${target} INTERFACE ${lower})
    return()
  endif()

  docpeek_sources_of(sources ${layer})
  if(is_program)
    add_executable(${target} ${sources})
    set_target_properties(${target} PROPERTIES OUTPUT_NAME docpeek)
  else()
    # Static whatever BUILD_SHARED_LIBS says, since docpeek has no stable binary interface.
    add_library(${target} STATIC ${sources})
  endif()
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PUBLIC "${docpeek_SOURCE_DIR}/include")
  # A layer's private headers may include those of its libraries, and higher layers include them.
  target_link_libraries(${target} PUBLIC ${lower} ${libraries})
  docpeek_set_compile_options(${target})
endfunction()

# docpeek_add_targets(CHOSEN_LAYER...): the other layers are built only for what links them.
function(docpeek_add_targets)
  docpeek_get(libraries libraries ROWS)
  foreach(library IN LISTS libraries)
    add_library(docpeek_needs_${library} INTERFACE)
  endforeach()

  docpeek_get(layers layers ROWS)
  foreach(layer IN LISTS layers)
    docpeek_add_target(${layer})
    if(NOT layer IN_LIST ARGN)
      set_target_properties(docpeek_${layer} PROPERTIES EXCLUDE_FROM_ALL ON)
    endif()
  endforeach()

  docpeek_public_names(names)
  foreach(name IN LISTS names)
    docpeek_get(is_program ${name} PROGRAM)
    if(is_program)
      add_executable(docpeek::${name} ALIAS docpeek_${name})
    else()
      add_library(docpeek::${name} ALIAS docpeek_${name})
    endif()
  endforeach()
endfunction()

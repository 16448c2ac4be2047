# Prints the table of layers for scripts, one fact in a line:
#
#   $ cmake -P cmake/print_layers.cmake
#   extjson folder src/json/extended
#   extjson file src/json/extended/number_text.cc
#   extjson built_on core
#   ...
#
# The other facts are `needs LIBRARY`, `module NAME` for each pkg-config module of those
# libraries, and `kind public|internal|program`.
cmake_minimum_required(VERSION 3.22...3.25)
include("${CMAKE_CURRENT_LIST_DIR}/layers.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/libraries.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/sources.cmake")

# add_facts(LAYER FACT VALUE...)
function(add_facts layer fact)
  foreach(value IN LISTS ARGN)
    string(APPEND text "${layer} ${fact} ${value}\n")
  endforeach()
  set(text "${text}" PARENT_SCOPE)
endfunction()

set(text "")
docpeek_get(layers layers ROWS)
foreach(layer IN LISTS layers)
  docpeek_get(is_internal ${layer} INTERNAL)
  docpeek_get(is_program ${layer} PROGRAM)
  if(is_internal)
    add_facts(${layer} kind internal)
  elseif(is_program)
    add_facts(${layer} kind program)
  else()
    add_facts(${layer} kind public)
  endif()
  docpeek_get(folder ${layer} FOLDER)
  if(folder)
    add_facts(${layer} folder src/${folder})
    docpeek_sources_of(sources ${layer})
    foreach(source IN LISTS sources)
      file(RELATIVE_PATH source "${CMAKE_CURRENT_LIST_DIR}/.." "${source}")
      add_facts(${layer} file ${source})
    endforeach()
  endif()
  docpeek_get(lower ${layer} BUILT_ON)
  add_facts(${layer} built_on ${lower})
  docpeek_get(libraries ${layer} NEEDS)
  add_facts(${layer} needs ${libraries})
  docpeek_collect(modules MODULES ${libraries})
  add_facts(${layer} module ${modules})
endforeach()
# message() would write to standard error.
execute_process(COMMAND "${CMAKE_COMMAND}" -E echo_append "${text}")

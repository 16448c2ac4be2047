# Looks for the libraries of the layers that are wanted, and for no others.
#
# A layer is wanted if DOCPEEK_LAYERS has it, or if a target of the project links it. That is
# known only when the whole project has been read, so the search waits until then. By then a
# project has also added its own copies of libraries, whether before docpeek or after it.
include("${CMAKE_CURRENT_LIST_DIR}/find_library.cmake")

# docpeek_linked_layers(OUT FOLDER): the layers that targets in and below the folder link.
function(docpeek_linked_layers out folder)
  get_directory_property(targets DIRECTORY "${folder}" BUILDSYSTEM_TARGETS)
  get_directory_property(children DIRECTORY "${folder}" SUBDIRECTORIES)
  docpeek_get(layers layers ROWS)
  list(TRANSFORM layers PREPEND docpeek_ OUTPUT_VARIABLE own_targets)
  list(REMOVE_ITEM targets ${own_targets})
  set(linked "")
  foreach(target IN LISTS targets)
    get_target_property(own ${target} LINK_LIBRARIES)
    get_target_property(passed_on ${target} INTERFACE_LINK_LIBRARIES)
    # A name may stand inside a generator expression.
    string(REGEX MATCHALL "docpeek(::|_)[a-z0-9_]+" names "${own};${passed_on}")
    list(TRANSFORM names REPLACE "^docpeek(::|_)(.+)" "\\2")
    list(APPEND linked ${names})
  endforeach()
  foreach(child IN LISTS children)
    docpeek_linked_layers(below "${child}")
    list(APPEND linked ${below})
  endforeach()
  list(REMOVE_DUPLICATES linked)
  set(${out} "${linked}" PARENT_SCOPE)
endfunction()

# Stops with a message if the library is missing. LAYER is one that needs it.
function(docpeek_link_library library layer)
  get_target_property(known docpeek_needs_${library} INTERFACE_LINK_LIBRARIES)
  if(known)
    return()
  endif()
  docpeek_find_library(found ${library})
  if(NOT found)
    docpeek_describe_missing(problem ${library} ${layer})
    if(CMAKE_PROJECT_NAME STREQUAL "docpeek" AND NOT library STREQUAL "abseil")
      string(APPEND problem " Or build fewer layers, as with -DDOCPEEK_LAYERS=core.")
    endif()
    message(SEND_ERROR "${problem}")
  endif()
  target_link_libraries(docpeek_needs_${library} INTERFACE ${found})
endfunction()

# A layer can be built although no target links it, as by `cmake --build --target`. This makes
# such a build say what to do, where the compiler would only miss a header.
function(docpeek_refuse_library library)
  get_target_property(known docpeek_needs_${library} INTERFACE_LINK_LIBRARIES)
  if(known)
    return()
  endif()
  docpeek_get(title ${library} TITLE)
  add_custom_target(
    docpeek_lacks_${library}
    COMMAND "${CMAKE_COMMAND}" -E echo
            "docpeek did not look for ${title}. Add the layer that you build to DOCPEEK_LAYERS."
    COMMAND "${CMAKE_COMMAND}" -E false
    COMMENT "Checking for ${title}"
    VERBATIM)
  add_dependencies(docpeek_needs_${library} docpeek_lacks_${library})
endfunction()

function(docpeek_find_wanted_libraries)
  get_property(chosen GLOBAL PROPERTY docpeek_chosen_layers)
  docpeek_linked_layers(linked "${CMAKE_SOURCE_DIR}")
  docpeek_get(unwanted libraries ROWS)
  foreach(layer IN LISTS chosen linked)
    docpeek_libraries_of(libraries ${layer})
    foreach(library IN LISTS libraries)
      if(library IN_LIST unwanted)
        list(REMOVE_ITEM unwanted ${library})
        docpeek_link_library(${library} ${layer})
      endif()
    endforeach()
  endforeach()
  foreach(library IN LISTS unwanted)
    docpeek_refuse_library(${library})
  endforeach()
endfunction()

# docpeek_find_wanted_libraries_later(CHOSEN_LAYER...)
function(docpeek_find_wanted_libraries_later)
  # What the folder that adds docpeek has imported is out of sight from the top folder.
  docpeek_get(libraries libraries ROWS)
  foreach(library IN LISTS libraries)
    docpeek_existing_targets(targets ${library})
    target_link_libraries(docpeek_needs_${library} INTERFACE ${targets})
  endforeach()
  set_property(GLOBAL PROPERTY docpeek_chosen_layers "${ARGN}")
  cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}" CALL docpeek_find_wanted_libraries)
endfunction()

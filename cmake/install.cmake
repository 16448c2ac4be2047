# The rules of `cmake --install`.
include(GNUInstallDirs)
include("${CMAKE_CURRENT_LIST_DIR}/package_files.cmake")

# docpeek_add_whole_archive(LAYER...): libdocpeek.a, from the objects that the layers have.
function(docpeek_add_whole_archive)
  list(TRANSFORM ARGN PREPEND docpeek_ OUTPUT_VARIABLE targets)
  list(TRANSFORM targets REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)
  add_library(docpeek_whole_archive STATIC ${objects})
  add_dependencies(docpeek_whole_archive ${targets})
  set_target_properties(docpeek_whole_archive PROPERTIES LINKER_LANGUAGE CXX)
endfunction()

# docpeek_install_library(LAYER...)
function(docpeek_install_library)
  docpeek_having(compiled FOLDER ${ARGN})
  foreach(layer IN LISTS compiled)
    docpeek_archive_of(archive ${layer})
    set(target docpeek_${layer})
    if(archive STREQUAL "libdocpeek.a")
      set(target docpeek_whole_archive)
      if(TARGET ${target})
        continue()
      endif()
      docpeek_add_whole_archive(${compiled})
    endif()
    cmake_path(GET archive PARENT_PATH folder)
    cmake_path(GET archive FILENAME name)
    install(FILES $<TARGET_FILE:${target}> DESTINATION "${CMAKE_INSTALL_LIBDIR}/${folder}"
            RENAME ${name})
  endforeach()
  install(DIRECTORY "${docpeek_SOURCE_DIR}/include/docpeek" TYPE INCLUDE)

  cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX BASE_DIRECTORY "${CMAKE_INSTALL_FULL_LIBDIR}"
             OUTPUT_VARIABLE lib_to_prefix)
  cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}"
             OUTPUT_VARIABLE include_dir)
  # Files of an earlier choice of layers must not stay.
  set(staged "${docpeek_BINARY_DIR}/package_files")
  file(REMOVE_RECURSE "${staged}")
  docpeek_write_package_files("${staged}" "${lib_to_prefix}" "${include_dir}" ${ARGN})
  install(DIRECTORY "${staged}/" TYPE LIB)
endfunction()

# docpeek_install(CHOSEN_LAYER...)
function(docpeek_install)
  set(layers ${ARGN})
  if("command" IN_LIST layers)
    list(REMOVE_ITEM layers command)
    install(TARGETS docpeek_command)
    install(FILES "${docpeek_SOURCE_DIR}/packaging/completion.bash"
            DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions" RENAME docpeek)
  endif()
  if(NOT layers)
    message(FATAL_ERROR "DOCPEEK_INSTALL is on, but DOCPEEK_LAYERS names nothing to install.")
  endif()
  docpeek_install_library(${layers})
endfunction()

# Installs the library that Bazel has built, as `cmake --install` does with CMake's own.
# Usage: cmake -DBAZEL_BIN=FOLDER -DPREFIX=FOLDER -P packaging/install_library.cmake
cmake_minimum_required(VERSION 3.22...3.25)
foreach(module IN ITEMS layers libraries package_files version)
  include("${CMAKE_CURRENT_LIST_DIR}/../cmake/${module}.cmake")
endforeach()

docpeek_with_lower_layers(layers docpeek)
docpeek_having(compiled FOLDER ${layers})
file(MAKE_DIRECTORY "${PREFIX}/lib/docpeek")
# The scripts of `ar` cannot quote a path, so this one has only paths without spaces.
set(script "create libdocpeek.a\n")
file(CREATE_LINK "${BAZEL_BIN}" "${PREFIX}/lib/built" SYMBOLIC)
foreach(layer IN LISTS compiled)
  docpeek_get(folder ${layer} FOLDER)
  cmake_path(GET folder FILENAME name)
  set(built built/src/${folder}/lib${name}.a)
  string(APPEND script "addlib ${built}\n")
  docpeek_archive_of(archive ${layer})
  if(NOT archive STREQUAL "libdocpeek.a")
    configure_file("${PREFIX}/lib/${built}" "${PREFIX}/lib/${archive}" COPYONLY
                   NO_SOURCE_PERMISSIONS)
  endif()
endforeach()
execute_process(COMMAND "${CMAKE_COMMAND}" -E echo "${script}save\nend" COMMAND ar -M
                WORKING_DIRECTORY "${PREFIX}/lib" COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE "${PREFIX}/lib/built")

file(COPY "${CMAKE_CURRENT_LIST_DIR}/../include/docpeek" DESTINATION "${PREFIX}/include")
docpeek_write_package_files("${PREFIX}/lib" .. include ${layers})

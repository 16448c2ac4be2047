# Writes the files by which CMake and pkg-config find an installed docpeek, both for
# `cmake --install` and for scripts/package.
include("${CMAKE_CURRENT_LIST_DIR}/archives.cmake")

# docpeek_archives_of(OUT LAYER): all that a program links for a layer, in the linker's order.
function(docpeek_archives_of out layer)
  docpeek_with_lower_layers(layers ${layer})
  list(REVERSE layers)
  set(archives "")
  foreach(layer IN LISTS layers)
    docpeek_archive_of(archive ${layer})
    list(APPEND archives ${archive})
  endforeach()
  if("libdocpeek.a" IN_LIST archives)
    set(archives libdocpeek.a)
  endif()
  set(${out} "${archives}" PARENT_SCOPE)
endfunction()

function(docpeek_fill template file)
  configure_file("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../packaging/${template}" "${file}" @ONLY)
endfunction()

# Writes NAME.pc for a layer. The template's other blanks are the caller's variables.
function(docpeek_write_pc_file folder name layer description)
  docpeek_libraries_of(libraries ${layer})
  docpeek_collect(modules MODULES ${libraries})
  docpeek_collect(flags FLAGS ${libraries})
  docpeek_archives_of(archives ${layer})
  list(TRANSFORM archives REPLACE "^lib(.*)\\.a$" "-L\${libdir};-l\\1")
  list(TRANSFORM archives REPLACE "^docpeek/lib(.*)\\.a$" "-L\${libdir}/docpeek;-l\\1")
  set(flags ${archives} ${flags})
  list(REMOVE_DUPLICATES flags)
  if(WIN32)
    list(REMOVE_ITEM flags -ldl)
  endif()
  list(JOIN modules " " modules)
  list(JOIN flags " " flags)
  docpeek_fill(docpeek.pc.in "${folder}/pkgconfig/${name}.pc")
endfunction()

# docpeek_write_package_files(FOLDER LIB_TO_PREFIX INCLUDE_DIR LAYER...)
#
# Writes cmake/ and pkgconfig/ in FOLDER, which is or becomes lib/. LIB_TO_PREFIX is the way from
# there to the prefix, and INCLUDE_DIR the way on to the headers. The layers are those installed.
function(docpeek_write_package_files folder lib_to_prefix include_dir)
  docpeek_public_names(names)
  set(components "")
  foreach(layer IN LISTS ARGN)
    if(layer IN_LIST names)
      list(APPEND components ${layer})
    endif()
  endforeach()
  list(JOIN components " " components)
  foreach(file IN ITEMS docpeek-config.cmake docpeek-config-version.cmake)
    docpeek_fill(${file}.in "${folder}/cmake/docpeek/${file}")
  endforeach()
  foreach(file IN ITEMS archives components find_library layers libraries table)
    configure_file("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/${file}.cmake" "${folder}/cmake/docpeek/"
                   COPYONLY)
  endforeach()

  docpeek_write_pc_file("${folder}" docpeek-core core
                        "Lazy, zero-copy views over BSON, SQLite JSONB and BEVE")
  if("docpeek" IN_LIST ARGN)
    docpeek_write_pc_file("${folder}" docpeek docpeek
                          "Lazy, zero-copy views and queries over BSON, SQLite JSONB and BEVE")
  endif()
endfunction()

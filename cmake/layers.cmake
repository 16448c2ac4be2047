# The table of layers. It is also installed, for find_package(docpeek).
include("${CMAKE_CURRENT_LIST_DIR}/table.cmake")

# docpeek_layer(NAME ...) adds a row, which comes after those that it is built on.
#
#   FOLDER    its folder under src/, all of whose .cc files it has. Without one, the row is
#             only a name for other layers.
#   ALSO      patterns for further files under src/
#   EXCEPT    patterns for files that another layer has
#   BUILT_ON  the layers that its BUILD file names
#   NEEDS     rows of libraries.cmake
#   INTERNAL  programs cannot ask for it by name
#   PROGRAM   it is no library
function(docpeek_layer name)
  docpeek_add_row(layers ${name} "INTERNAL;PROGRAM" "FOLDER;ALSO;EXCEPT;BUILT_ON;NEEDS" ${ARGN})
endfunction()

docpeek_layer(platform INTERNAL FOLDER platform NEEDS abseil system)
docpeek_layer(core FOLDER core BUILT_ON platform
              ALSO formats/*.cc EXCEPT formats/*/encoder.cc formats/jsonb/strict.cc NEEDS abseil)
docpeek_layer(extjson FOLDER json/extended BUILT_ON core)
docpeek_layer(to_json FOLDER json/print BUILT_ON core extjson)
docpeek_layer(write FOLDER write
              ALSO formats/*/encoder.cc formats/jsonb/strict.cc BUILT_ON core extjson platform)
docpeek_layer(structs FOLDER structs BUILT_ON core extjson write)
docpeek_layer(value FOLDER value BUILT_ON core extjson structs to_json write)
docpeek_layer(edit FOLDER edit BUILT_ON core value write)
docpeek_layer(patch FOLDER patch BUILT_ON core edit value write)
docpeek_layer(schema FOLDER schema BUILT_ON core)
docpeek_layer(csv FOLDER csv BUILT_ON core extjson to_json)
docpeek_layer(mutable_view FOLDER mutable_view BUILT_ON core extjson platform write)
docpeek_layer(record_stream FOLDER record_stream BUILT_ON core)
docpeek_layer(column FOLDER column BUILT_ON core)
docpeek_layer(spill INTERNAL FOLDER spill BUILT_ON core platform write)
docpeek_layer(file_index FOLDER file_index BUILT_ON core platform spill write)
docpeek_layer(from_json FOLDER json/parse BUILT_ON core extjson write NEEDS simdjson)
docpeek_layer(struct_json FOLDER json/structs BUILT_ON core from_json structs to_json write)
docpeek_layer(jsonpath INTERNAL FOLDER query/jsonpath BUILT_ON core NEEDS re2)
docpeek_layer(diagnosis FOLDER query/diagnosis BUILT_ON core jsonpath)
docpeek_layer(query BUILT_ON diagnosis jsonpath)
docpeek_layer(mongo FOLDER query/mongo
              BUILT_ON core diagnosis extjson from_json jsonpath platform spill write
              NEEDS intel_decimal pcre2)
docpeek_layer(io FOLDER io
              BUILT_ON column core extjson from_json platform spill to_json value write
              NEEDS sqlite3 zlib zstd)
docpeek_layer(dataset FOLDER dataset
              BUILT_ON column core diagnosis file_index io jsonpath mongo platform schema to_json write)
docpeek_layer(backup FOLDER backup
              BUILT_ON core dataset from_json io mongo patch platform spill to_json write)
docpeek_layer(arrow FOLDER arrow BUILT_ON core dataset to_json)

# All of the above, which is more than Bazel's //:docpeek.
docpeek_get(docpeek_every_layer layers ROWS)
list(REMOVE_ITEM docpeek_every_layer docpeek command)
docpeek_layer(docpeek BUILT_ON ${docpeek_every_layer})
unset(docpeek_every_layer)

docpeek_layer(command PROGRAM FOLDER cli
              BUILT_ON backup core csv dataset extjson file_index from_json io mongo patch query
              schema to_json write)

# docpeek_with_lower_layers(OUT LAYER...): these and all that they are built on, lowest first.
function(docpeek_with_lower_layers out)
  docpeek_get(layers layers ROWS)
  list(REVERSE layers)
  set(reached ${ARGN})
  set(result "")
  foreach(layer IN LISTS layers)
    if(layer IN_LIST reached)
      docpeek_get(lower ${layer} BUILT_ON)
      list(APPEND reached ${lower})
      list(INSERT result 0 ${layer})
    endif()
  endforeach()
  set(${out} "${result}" PARENT_SCOPE)
endfunction()

# docpeek_libraries_of(OUT LAYER...): the libraries that a program needs to link these.
function(docpeek_libraries_of out)
  docpeek_with_lower_layers(layers ${ARGN})
  docpeek_collect(libraries NEEDS ${layers})
  set(${out} "${libraries}" PARENT_SCOPE)
endfunction()

# docpeek_public_names(OUT): the rows that a program can ask for.
function(docpeek_public_names out)
  docpeek_get(names layers ROWS)
  docpeek_having(internal INTERNAL ${names})
  list(REMOVE_ITEM names ${internal})
  set(${out} "${names}" PARENT_SCOPE)
endfunction()

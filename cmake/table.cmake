# Stores the rows of the tables in layers.cmake and libraries.cmake, and answers questions about
# them. The rows are global properties, so they can be read from any folder of a project, and
# in a script that `cmake -P` runs.

# docpeek_add_row(TABLE NAME FLAGS COLUMNS CELL...)
function(docpeek_add_row table name flags columns)
  cmake_parse_arguments(cell "${flags}" "" "${columns}" ${ARGN})
  if(cell_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "The row ${name} has no column ${cell_UNPARSED_ARGUMENTS}")
  endif()
  foreach(column IN LISTS flags columns)
    set_property(GLOBAL PROPERTY docpeek_${name}_${column} "${cell_${column}}")
  endforeach()
  docpeek_get(names ${table} ROWS)
  # A project may call find_package(docpeek) more than once.
  if(NOT name IN_LIST names)
    set_property(GLOBAL APPEND PROPERTY docpeek_${table}_ROWS ${name})
  endif()
endfunction()

# docpeek_get(OUT NAME COLUMN): a cell. docpeek_get(OUT TABLE ROWS) gives the names in a table.
function(docpeek_get out name column)
  get_property(cell GLOBAL PROPERTY docpeek_${name}_${column})
  set(${out} "${cell}" PARENT_SCOPE)
endfunction()

# docpeek_collect(OUT COLUMN NAME...): what these rows have in a column, each value once.
function(docpeek_collect out column)
  set(values "")
  foreach(name IN LISTS ARGN)
    docpeek_get(cell ${name} ${column})
    list(APPEND values ${cell})
  endforeach()
  list(REMOVE_DUPLICATES values)
  set(${out} "${values}" PARENT_SCOPE)
endfunction()

# docpeek_having(OUT COLUMN NAME...): those of the rows that have something in a column.
function(docpeek_having out column)
  set(names "")
  foreach(name IN LISTS ARGN)
    docpeek_get(cell ${name} ${column})
    if(cell)
      list(APPEND names ${name})
    endif()
  endforeach()
  set(${out} "${names}" PARENT_SCOPE)
endfunction()

# docpeek_archive_of(OUT LAYER): the static library that has an installed layer, as a path under
# lib/. It is empty for a row that is only a name for some other layers.
#
# libdocpeek.a cannot serve every layer. A linker takes the first member that defines a symbol,
# and the code of std::string lies in many. So a program that wants only the core might be given
# the io layer, and then lack SQLite. That does no harm where every library is linked anyway.
function(docpeek_archive_of out layer)
  docpeek_get(folder ${layer} FOLDER)
  docpeek_get(unneeded libraries ROWS)
  docpeek_libraries_of(needed ${layer})
  list(REMOVE_ITEM unneeded ${needed})
  if(NOT unneeded)
    set(${out} libdocpeek.a PARENT_SCOPE)
  elseif(folder)
    set(${out} docpeek/libdocpeek_${layer}.a PARENT_SCOPE)
  else()
    set(${out} "" PARENT_SCOPE)
  endif()
endfunction()

# Sets docpeek_version to the version in docpeek/version.h.
file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/../include/docpeek/version.h" docpeek_version
     REGEX "kVersion = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" docpeek_version "${docpeek_version}")

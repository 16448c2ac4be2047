# The table of the other libraries that layers need. It is also installed, for
# find_package(docpeek).
include("${CMAKE_CURRENT_LIST_DIR}/table.cmake")

# docpeek_library(NAME ...) adds a row. find_library.cmake tries its columns in this order.
#
#   TARGETS  the names that its CMake target goes by; any one will do
#   WITH     what to link beside that target
#   PARTS    for a library of many targets, all those that are needed
#   PACKAGE  the arguments of find_package
#   MODULES  its pkg-config modules
#   HEADER   a header to look for, and
#   FILES    the names that its library file goes by
#
# TITLE and DEBIAN, its package there, are for messages. FLAGS go into a .pc file, for a library
# that has no MODULES.
function(docpeek_library name)
  docpeek_add_row(libraries ${name} ""
                  "TITLE;DEBIAN;TARGETS;WITH;PARTS;PACKAGE;MODULES;HEADER;FILES;FLAGS" ${ARGN})
endfunction()

# Abseil names its targets and its modules alike.
function(docpeek_abseil)
  list(TRANSFORM ARGN PREPEND absl:: OUTPUT_VARIABLE parts)
  list(TRANSFORM ARGN PREPEND absl_ OUTPUT_VARIABLE modules)
  docpeek_library(abseil TITLE Abseil DEBIAN libabsl-dev
                  PARTS ${parts} PACKAGE absl CONFIG MODULES ${modules})
endfunction()

docpeek_abseil(cleanup config cord core_headers flat_hash_map flat_hash_set function_ref hash
               inlined_vector int128 span status statusor strings time)
docpeek_library(simdjson TITLE simdjson DEBIAN libsimdjson-dev
                TARGETS simdjson::simdjson PACKAGE simdjson CONFIG MODULES simdjson)
docpeek_library(re2 TITLE RE2 DEBIAN libre2-dev
                TARGETS re2::re2 PACKAGE re2 CONFIG MODULES re2 HEADER re2/re2.h FILES re2)
docpeek_library(pcre2 TITLE PCRE2 DEBIAN libpcre2-dev
                TARGETS PCRE2::8BIT pcre2-8 pcre2-8-static pcre2-8-shared
                PACKAGE PCRE2 CONFIG COMPONENTS 8BIT MODULES libpcre2-8
                HEADER pcre2.h FILES pcre2-8)
docpeek_library(intel_decimal TITLE "Intel's decimal library" DEBIAN libintelrdfpmath-dev
                TARGETS intel_decimal::bid HEADER bid_functions.h FILES bidgcc000
                FLAGS -lbidgcc000)
docpeek_library(sqlite3 TITLE SQLite DEBIAN libsqlite3-dev
                TARGETS SQLite3::SQLite3 SQLite::SQLite3 PACKAGE SQLite3 MODULES sqlite3)
docpeek_library(zlib TITLE zlib DEBIAN zlib1g-dev
                TARGETS ZLIB::ZLIB zlibstatic zlib PACKAGE ZLIB MODULES zlib)
docpeek_library(zstd TITLE zstd DEBIAN libzstd-dev
                TARGETS zstd::libzstd zstd::libzstd_shared zstd::libzstd_static libzstd_static
                libzstd_shared
                PACKAGE zstd CONFIG MODULES libzstd HEADER zstd.h FILES zstd)
# Threads, and dlopen.
docpeek_library(system TITLE "the system's threads" DEBIAN libc6-dev
                TARGETS Threads::Threads WITH ${CMAKE_DL_LIBS} PACKAGE Threads FLAGS -ldl -pthread)

cmake_minimum_required(VERSION 3.16)
project(consumer CXX)

# A project that asks for the first release must get this one.
find_package(docpeek 1.0 REQUIRED)

add_executable(app ${EXAMPLES}/filter_dump.cc)
include(${FROM_THE_MANUAL})

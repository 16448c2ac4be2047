cmake_minimum_required(VERSION 3.16)
project(consumer CXX)

find_package(docpeek 1.0 REQUIRED)

add_executable(filter_dump ${EXAMPLES}/filter_dump.cc)
target_link_libraries(filter_dump docpeek::docpeek)

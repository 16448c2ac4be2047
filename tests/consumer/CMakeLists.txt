cmake_minimum_required(VERSION 3.16)
project(consumer CXX)

# A project that asks for the first release must get this one.
find_package(docpeek 1.0 REQUIRED)

add_executable(app ${EXAMPLES}/filter_dump.cc)
include(${FROM_THE_MANUAL})

# docpeek's C++20 is a minimum, and must not lower this.
add_executable(later_standard later_standard.cc)
set_target_properties(later_standard PROPERTIES CXX_STANDARD 23)
target_link_libraries(later_standard docpeek::docpeek)

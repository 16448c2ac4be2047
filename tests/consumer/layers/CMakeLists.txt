# Links all the code of one installed layer, with only what its component brings.
cmake_minimum_required(VERSION 3.24)
project(layer CXX)

find_package(docpeek REQUIRED COMPONENTS ${LAYER})

file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/main.cc" "int main() {}\n")
add_executable(app "${CMAKE_CURRENT_BINARY_DIR}/main.cc")
get_target_property(archive docpeek::${LAYER} IMPORTED_LOCATION)
if(archive)
  target_link_libraries(app "$<LINK_LIBRARY:WHOLE_ARCHIVE,${archive}>")
endif()
target_link_libraries(app docpeek::${LAYER})

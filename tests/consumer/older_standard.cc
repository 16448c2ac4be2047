// Stands for a C++17 library in a program that links docpeek. Before C++20,
// libstdc++ leaves these functions of std::string undefined in the object file.

#include <string>

void edit(std::string& a, std::string& b) {
  a.swap(b);
  a.replace(0, 1, "text", 4);
  a.append("text");
  b = std::string(a);
}

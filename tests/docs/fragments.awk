# Turns the manual's C++ blocks into one file. A block becomes the body of a function
# that can see the names in surroundings.h, but for its includes and structs. A whole
# program gets a namespace. A block that specializes a template stays at global scope.

BEGIN { print "#include \"tests/docs/surroundings.h\"" }

/^```cpp$/ {
  inside = 1
  specializes = 0
  types = body = whole = ""
  next
}
!inside { next }
/^```$/ {
  inside = 0
  if (specializes) {
    print whole
    next
  }
  print "namespace block_" ++blocks " {\n" types
  if (body ~ /int main\(/) {
    print body
  } else {
    print "struct Block : docpeek::test::Surroundings { absl::Status run(); };"
    print "absl::Status Block::run() {\n" body "return absl::OkStatus();\n}"
  }
  print "}"
  next
}
{ whole = whole $0 "\n" }
/^template <>/ { specializes = 1 }
specializes { next }
/^#include/ {
  print
  next
}
/^struct /, /^};/ {
  types = types $0 "\n"
  next
}
{ body = body "#line " FNR " \"" FILENAME "\"\n" $0 "\n" }

END { exit blocks < 10 }

# Turns the manual's C++ blocks into one file. A block becomes the body of a function
# that can see the names in surroundings.h, but for its includes and structs. A whole
# program gets a namespace.

BEGIN { print "#include \"tests/docs/surroundings.h\"" }

/^```cpp$/ {
  inside = 1
  types = body = ""
  next
}
!inside { next }
/^```$/ {
  inside = 0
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

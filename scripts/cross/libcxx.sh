# shellcheck shell=bash disable=SC2154 # setup.sh sets the variables.
# Sourced by test-cross: runs the whole suite with Clang's own standard library.

libcxx_flags=(-stdlib=libc++ -O1 -DNDEBUG -fPIC -w)

# install_with_libcxx PREFIX SOURCE [CMake's flags]
install_with_libcxx() {
  local build
  build=$(mktemp -d)
  cmake -S "$2" -B "$build" -G Ninja --log-level=WARNING -Wno-dev "-DCMAKE_INSTALL_PREFIX=$1" \
    -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_C_COMPILER=clang-19 -DCMAKE_CXX_COMPILER=clang++-19 \
    "-DCMAKE_CXX_FLAGS=${libcxx_flags[*]}" -DCMAKE_CXX_STANDARD=20 \
    -DBUILD_TESTING=OFF "${@:3}"
  cmake --build "$build" --parallel "$(nproc)" --target install >/dev/null
  rm -r "$build"
}

# install_by_hand PREFIX NAME SOURCE FILE...: compiles the .cc and .cpp files into a library, which
# also gets the objects in the current folder. The headers stay the installed ones.
install_by_hand() {
  printf '%s\n' "${@:4}" |
    xargs -n 1 -P "$(nproc)" clang++-19 -std=c++20 "${libcxx_flags[@]}" "-I$3" -c
  ar rcs "$1/lib/lib$2.a" ./*.o
  rm ./*.o
  printf '%s\n' "Name: $2" "Description: $2" 'Version: 0' "Libs: -L$1/lib -l$2" >"$1/lib/pkgconfig/$2.pc"
}

# Debian builds its C++ libraries with libstdc++, so they are built again from their source.
install_libraries_with_libcxx() (
  re2=$(debian_source libre2-dev)
  simdjson=$(debian_source libsimdjson-dev)/singleheader
  install_with_libcxx "$1" "$(debian_source libabsl-dev)" -DABSL_PROPAGATE_CXX_STD=ON
  install_with_libcxx "$1" /usr/src/googletest
  work=$(mktemp -d)
  trap 'rm -r "$work"' EXIT
  cd "$work" || exit
  # Debian's source of RE2 lacks these tables, which use no standard library.
  ar x "$(c++ -print-file-name=libre2.a)" perl_groups.o unicode_casefold.o unicode_groups.o
  install_by_hand "$1" re2 "$re2" "$re2"/re2/*.cc "$re2"/util/{rune,strutil}.cc
  install_by_hand "$1" simdjson "$simdjson" "$simdjson/simdjson.cpp"
)

test_with_libcxx() {
  local prefix=$cache/cross/libc++
  require "${dev_packages[@]}" "${clang_packages[@]}" libc++-19-dev libc++abi-19-dev googletest cmake ninja-build
  [[ -e $prefix/lib/pkgconfig/simdjson.pc ]] || install_libraries_with_libcxx "$prefix" >&2
  PKG_CONFIG_PATH=$prefix/lib/pkgconfig "$root/scripts/test" --config=libcxx >&2
}

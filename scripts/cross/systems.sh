# shellcheck shell=bash disable=SC2154 # setup.sh sets the variables.
# Sourced by test-cross: builds tests/cross for Windows, macOS and musl. The builds stay in the cache.

# configure_for NAME [CMake's flags]: sets `build` to the folder of that build.
configure_for() {
  require "${dev_packages[@]}" googletest cmake ninja-build
  build=$cache/cross/$1-$(cksum <<<"$root" | cut -d' ' -f1)
  # The system's own headers must stay out of sight, so the libraries' get a folder.
  mkdir -p "$build/headers"
  ln -sft "$build/headers" /usr/include/{nlohmann,re2,{pcre2,sqlite3,zlib,zconf}.h,zstd*.h,bid_*.h}
  cmake -S "$root/tests/cross" -B "$build" -G Ninja --log-level=WARNING -Wno-dev \
    "-DABSEIL=$(debian_source libabsl-dev)" "-DSIMDJSON=$(debian_source libsimdjson-dev)" \
    -DGOOGLETEST=/usr/src/googletest "-DHEADERS=$build/headers" "${@:2}" >&2
}

# configure_with_zig TARGET [CMake's flags]. This Zig has libc++ 19, which reads no floats.
configure_with_zig() {
  local zig tool folder=$cache/cross/zig-$1
  zig=$(echo "$(python_environment zig ziglang==0.14.1)"/lib/python*/site-packages/ziglang/zig)
  export ZIG_GLOBAL_CACHE_DIR=$cache/cross/zig-cache ZIG_LOCAL_CACHE_DIR=$cache/cross/zig-cache
  # CMake wants each tool to be a program of its own.
  mkdir -p "$folder"
  for tool in "cc -target $1" "c++ -target $1 -g0 -fno-sanitize=undefined" ar ranlib; do
    printf '#!/bin/sh\nexec "%s" %s "$@"\n' "$zig" "$tool" >"$folder/${tool%% *}"
  done
  chmod +x "$folder"/*
  configure_for "$1" "-DCMAKE_C_COMPILER=$folder/cc" "-DCMAKE_CXX_COMPILER=$folder/c++" \
    "-DCMAKE_AR=$folder/ar" "-DCMAKE_RANLIB=$folder/ranlib" "${@:2}"
}

build_targets() { cmake --build "$build" --parallel "$(nproc)" --target "$@" -- -k 0 >&2; }

run_cross_tests() {
  build_targets linked tests
  ctest --test-dir "$build" --output-on-failure --no-tests=error >&2
}

test_for_windows() {
  local gcc=x86_64-w64-mingw32-gcc-posix link
  require g++-mingw-w64-x86-64-posix clang-19 lld-19 wine wine64
  # GNU ld takes minutes for each test program, and this GCC will call no other linker.
  # Unoptimized, a struct that nests 1024 deep needs more than the stack of 1 MiB that lld gives.
  link="clang++-19 --target=x86_64-w64-mingw32 -fuse-ld=lld -static -pthread -Wl,--stack,0x800000"
  link+=" -L$(dirname "$($gcc -print-libgcc-file-name)") <OBJECTS> -o <TARGET> <LINK_LIBRARIES>"
  configure_for windows -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_CROSSCOMPILING_EMULATOR=wine \
    "-DCMAKE_C_COMPILER=$gcc" "-DCMAKE_CXX_COMPILER=${gcc/gcc/g++}" "-DLINK_COMMAND=$link" \
    -DCMAKE_CXX_FLAGS=-Wa,-mbig-obj -DLIBRARY_FLAGS=-O2
  export WINEPREFIX=$cache/cross/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winedbg.exe=' LC_ALL=C.UTF-8
  run_cross_tests
}

# It also serves as the test of the fallbacks for compilers without GCC's extensions.
test_with_musl() {
  configure_with_zig "$(uname -m)-linux-musl" -DCMAKE_CXX_FLAGS=-DDOCPEEK_NO_EXTENSIONS -DLIBRARY_FLAGS=-O1
  run_cross_tests
}

# build_for_macos CPU: nothing is run. libc++ prints floats from macOS 13.3 on.
build_for_macos() {
  configure_with_zig "$1-macos.13.3" -DCMAKE_SYSTEM_NAME=Darwin -DCoreFoundation= \
    "-DCMAKE_CXX_FLAGS=-isystem $root/tests/cross/apple"
  build_targets linked compiled
}

# shellcheck shell=bash disable=SC2154 # setup.sh sets the variables.
# Sourced by test-cross: runs the library's tests for another CPU under qemu-user.

# Unpacks the CPU's own libraries into a folder, and leaves the system's package
# lists alone.
unpack_libraries() {
  local architecture=${1/aarch64/arm64} download deb
  download=$(mktemp -d)
  mkdir -p "$download/lists/partial" "$download/root"
  local apt=(apt-get -qq -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
    -o "Dir::State::lists=$download/lists" -o Dir::State::status=/dev/null
    -o "Dir::Cache=$download" -o APT::Sandbox::User=root)
  "${apt[@]}" update >&2
  (cd "$download" && "${apt[@]}" download libabsl-dev libabsl20220623 libgtest-dev libgmock-dev \
    nlohmann-json3-dev libre2-dev libre2-9 libsimdjson-dev libsimdjson14 \
    libsqlite3-dev libsqlite3-0 zlib1g-dev zlib1g libzstd-dev libzstd1 \
    libpcre2-dev libpcre2-8-0 libintelrdfpmath-dev) >&2
  for deb in "$download"/*.deb; do dpkg-deb --extract "$deb" "$download/root"; done
  mkdir -p "$cache"
  rm -rf "$2"
  mv "$download/root" "$2"
  rm -r "$download"
}

test_for_cpu() {
  local cpu=$1 triple=$1-linux-gnu
  local sysroot=$cache/$triple
  require "${dev_packages[@]}" "g++-$triple" qemu-user
  [[ -e $sysroot/usr/include/pcre2.h ]] || unpack_libraries "$cpu" "$sysroot"
  # Bazel looks for the linker beside the compiler, and in /usr/bin would find the host's.
  ln -sf "$(command -v "$triple-gcc")" "$sysroot/gcc"
  # Headers are the same for every CPU, so only the libraries are the folder's.
  run_bazel test --keep_going --symlink_prefix=/ "--platform_suffix=$cpu" \
    "--repo_env=CC=$sysroot/gcc" --copt=-idirafter/usr/include \
    "--linkopt=-L$sysroot/usr/lib/$triple" --linkopt=-fuse-ld=bfd \
    --features=-supports_start_end_lib --dynamic_mode=off \
    "--run_under=qemu-$cpu -L /usr/$triple -E LD_LIBRARY_PATH=$sysroot/usr/lib/$triple" \
    "--test_env=DOCPEEK_TEST_DATA=$(test_data)" --test_timeout=900 \
    --build_tests_only --test_tag_filters=-native //tests/...
}

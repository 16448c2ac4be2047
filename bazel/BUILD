# Dependency and toolchain support.

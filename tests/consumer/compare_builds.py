"""Holds CMake's table of layers equal to the BUILD files, for scripts/test-packages.

It compares the names of the layers, and for each one its files, the layers that it is
built on and its libraries. It prints each difference, and then fails.

Usage: compare_builds.py TABLE TARGETS
  TABLE is what cmake/print_layers.cmake prints.
  TARGETS is what `bazel query --output=xml '//:all + //src/...'` prints.
"""

import pathlib
import sys
from collections.abc import Iterator
from xml.etree import ElementTree

# A layer, a kind of fact, and its value, as in a line of the table.
Fact = tuple[str, str, str]

# The rows of cmake/libraries.cmake whose Bazel repositories have other names.
LIBRARIES = {"com_google_absl": "abseil", "com_googlesource_code_re2": "re2"}

COMMAND = ["//src/cli:command", "//src/cli:docpeek"]


class Bazel:
    def __init__(self, file: str) -> None:
        rules = ElementTree.parse(file).getroot().iter("rule")
        self.rules = {rule.attrib["name"]: rule for rule in rules}
        self.aliases = {label: self.values(label, "actual")[0]
                        for label, rule in self.rules.items()
                        if rule.get("class") == "alias"}
        # A layer is a library beside one of private headers; see docpeek_layer().
        self.names = {
            label: name for label in self.rules
            for package, name in [label.split(":")]
            if package.endswith("/" + name) and package + ":private" in self.rules}
        self.names |= {actual: alias[3:] for alias, actual in self.aliases.items()}
        self.names["//:query"] = "query"

    def values(self, label: str, attribute: str) -> list[str]:
        """The strings of an attribute, from all branches of a select()."""
        return [item.attrib["value"]
                for part in self.rules[label].findall(f"*[@name='{attribute}']")
                for item in part.iter() if "value" in item.attrib]

    def files(self, label: str) -> Iterator[str]:
        for source in self.values(label, "srcs"):
            if source in self.rules:
                yield from self.files(source)
            elif source.endswith(".cc"):
                yield source[2:].replace(":", "/")

    def facts_of(self, name: str, label: str) -> Iterator[Fact]:
        for file in self.files(label):
            yield name, "file", file
        for dependency in self.values(label, "deps"):
            dependency = self.aliases.get(dependency, dependency)
            if dependency in self.names:
                yield name, "built_on", self.names[dependency]
            elif dependency.startswith("@"):
                repository = dependency.lstrip("@").split("//")[0]
                library = LIBRARIES.get(repository, repository)
                if library == "abseil":
                    yield "any layer", "module", "absl_" + dependency.split(":")[1]
                else:
                    yield name, "needs", library
        if self.values(label, "linkopts"):
            yield name, "needs", "system"

    def facts(self) -> Iterator[Fact]:
        for label, name in self.names.items():
            is_public = "//:" + name in self.rules
            yield name, "kind", "public" if is_public else "internal"
            yield from self.facts_of(name, label)
        yield "command", "kind", "program"
        for label in COMMAND:
            yield from self.facts_of("command", label)


def cmake_facts(file: str) -> Iterator[Fact]:
    for line in pathlib.Path(file).read_text().splitlines():
        name, kind, value = line.split()
        if kind == "module":
            # CMake has one list of Abseil's parts, which every layer gets.
            if value.startswith("absl_"):
                yield "any layer", kind, value
        # The row `docpeek` is all layers, unlike Bazel's label, and is computed.
        elif kind != "folder" and value != "abseil" and name != "docpeek":
            yield name, kind, value


def main(table: str, targets: str) -> int:
    cmake = set(cmake_facts(table))
    bazel = set(Bazel(targets).facts())
    for fact in sorted(cmake ^ bazel):
        build = "cmake/" if fact in cmake else "the BUILD files"
        print(f"only in {build}:", *fact, file=sys.stderr)
    return 0 if cmake == bazel else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

"""Fails if files under a folder of Rust source import each other in a circle.

A file imports another if it names a path that leads there, through any re-exports. A module and
its own descendants may import each other, and test modules may import anything.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Names = tuple[str, ...]

NOT_CODE = re.compile(
    r"""//[^\n]* | /\*.*?\*/ | \bb?r(\#*)".*?"\1 | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])'""",
    re.VERBOSE | re.DOTALL,
)
TEST_MODULE = re.compile(r"^#\[cfg\(test\)\]\n[\w() ]*mod \w+(;| \{.*?^\})", re.MULTILINE | re.DOTALL)
USE = re.compile(r"\buse\s+([^;<]+);")
PATH = re.compile(r"(?<![\w:])\w+(?:::\w+)+")


@dataclass(eq=False)
class Module:
    file: Path
    code: str
    parent: "Module | None"
    children: dict[str, "Module"] = field(default_factory=dict)
    # What each `use` brings in: its name, or "*", and its path.
    uses: list[tuple[str, Names]] = field(default_factory=list)

    def lineage(self) -> list["Module"]:
        return [self, *(self.parent.lineage() if self.parent else [])]

    def family(self) -> list["Module"]:
        return [self, *(each for child in self.children.values() for each in child.family())]

    def defines(self, name: str) -> bool:
        keyword = "struct|enum|fn|const|static|type|trait|macro_rules!"
        return re.search(rf"^(?:\S.*)?\b(?:{keyword}) {name}\b", self.code, re.MULTILINE) is not None


def leaves(tree: str) -> Iterator[tuple[str, Names]]:
    """The names that the tree of a `use` brings in, with their paths."""
    prefixes: list[Names] = [()]
    for text, end in re.findall(r"([^{},]*)([{},]|$)", tree):
        words = re.findall(r"\w+|\*", text)
        names = words[:-2] if "as" in words else words
        path = prefixes[-1] + tuple(name for name in names if name != "self")
        if end == "{":
            prefixes.append(path)
        elif words:
            yield (words[-1] if "as" in words else path[-1]), path
        if end == "}":
            prefixes.pop()


def load(file: Path, parent: Module | None = None) -> Module:
    code = TEST_MODULE.sub("", NOT_CODE.sub("", file.read_text(encoding="utf-8")))
    module = Module(file, code, parent)
    module.uses = [leaf for tree in USE.findall(code) for leaf in leaves(tree)]
    folder = file.parent if file.stem in ("lib", "main", "mod") else file.with_suffix("")
    for name in re.findall(r"\bmod (\w+);", code):
        plain = folder / f"{name}.rs"
        module.children[name] = load(plain if plain.exists() else folder / name / "mod.rs", module)
    return module


def resolve(module: Module, path: Names) -> Module | None:
    """The module that defines what a path names, or None if that is another crate's or local."""
    if not path or path[0] == "*":
        return module
    name, rest = path[0], path[1:]
    ways = {"crate": module.lineage()[-1], "super": module.parent or module, "self": module}
    step = ways.get(name) or module.children.get(name)
    if step:
        return resolve(step, rest)
    if module.defines(name):
        return module
    for alias, source in module.uses:
        if alias == name and source[0] != name:
            return resolve(module, source + rest)
    for alias, source in module.uses:
        if alias == "*" and source[0] in module.children:
            found = resolve(module, source[:-1] + path)
            if found:
                return found
    return None


def imports(module: Module) -> set[Module]:
    paths = [path for _, path in module.uses]
    paths += [tuple(path.split("::")) for path in PATH.findall(USE.sub("", module.code))]
    found = {resolve(module, path) for path in set(paths)}
    return {other for other in found if other and other not in module.lineage()}


def circles(root: Path) -> Iterator[list[Path]]:
    graph = {module: imports(module) for module in load(root).family()}
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            circle: list[Module] = error.args[1][::-1]
            yield [module.file for module in circle]
            graph[circle[0]].remove(circle[1])


def main() -> int:
    source = Path(sys.argv[1])
    roots = [source / "lib.rs", *source.glob("bin/*/main.rs")]
    found = [circle for root in roots for circle in circles(root)]
    for circle in found:
        print("a circle of imports:", " -> ".join(map(str, circle)))
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())

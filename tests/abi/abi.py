#!/usr/bin/env python3
"""Lists what a program linked against the shared library has compiled in, one fact a line.

A later library is compatible if it still has every fact. A struct is one fact, so that a member
added to it counts as a change even where it fills padding. The facts are those of x86-64 Linux
with libstdc++.
"""

import argparse
import json
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

Node = dict[str, Any]

# Inline code over the C interface: a program carries its own copy.
HEADER_ONLY = "hufflane.hpp"
FUNCTIONS = {"FunctionDecl", "CXXMethodDecl", "CXXConstructorDecl", "CXXDestructorDecl"}


def output_of(*command: str, text: str = "") -> str:
    return subprocess.run(command, input=text, text=True, stdout=subprocess.PIPE, check=True).stdout


def ask_clang(folders: Sequence[Path], *options: str, then: str = "") -> str:
    """Compiles the public headers, followed by the code `then`."""
    source = "".join(f"#include <{header.relative_to(folder)}>\n" for folder in folders
                     for header in sorted(folder.rglob("*.h*")) if header.name != HEADER_ONLY)
    return output_of("clang++", "-std=c++20", *(f"-I{each}" for each in folders), *options,
                     "-xc++", "-", text=source + then)


def library_facts(library: Path) -> Iterator[str]:
    for name in re.findall(r"soname: \[(.*)\]", output_of("readelf", "--dynamic", str(library))):
        yield f"soname {name}"
    for symbol in output_of("nm", "--dynamic", "--defined-only", "-j", str(library)).split():
        yield f"symbol {symbol}"


def macro_facts(folders: Sequence[Path]) -> Iterator[str]:
    for name, value in re.findall(r"^#define (HFL_\w+) (\d+)$", ask_clang(folders, "-E", "-dM"),
                                  re.MULTILINE):
        if not name.startswith("HFL_VERSION"):
            yield f"macro {name} = {value}"


def layout_facts(folders: Sequence[Path], structs: Sequence[str]) -> Iterator[str]:
    # Clang lays out only what is used.
    uses = "".join(f"static_assert(sizeof({name}) != 0);\n" for name in structs)
    dump = ask_clang(folders, "-fsyntax-only", "-Xclang", "-fdump-record-layouts", then=uses)
    for record in dump.split("*** Dumping AST Record Layout"):
        title = re.search(r"\| (?:struct|class|union) ((?:hfl_|hufflane::)\S+)", record)
        size = re.search(r"sizeof=(\d+),.* align=(\d+)", record)
        if title and size and record.index("|") == title.start():
            # Members of members are indented further.
            members = re.findall(r"^ *(\S+) \|   (\S.*)$", record, re.MULTILINE)
            yield (f"struct {title[1]}: size {size[1]}, align {size[2]}"
                   + "".join(f"; {offset} {member}" for offset, member in members))


def enum_facts(node: Node, name: str) -> Iterator[str]:
    yield f"enum {name}: {node.get('fixedUnderlyingType', {}).get('qualType', 'unfixed')}"
    value = -1
    for member in node.get("inner", []):
        if member["kind"] == "EnumConstantDecl":
            given = re.search(r'"value": "(-?\d+)"', json.dumps(member))
            value = int(given[1]) if given else value + 1
            yield f"enumerator {name}::{member['name']} = {value}"


def declaration_facts(node: Node, name: str) -> Iterator[str]:
    kind = node["kind"]
    if kind in FUNCTIONS:
        # A symbol's name holds no result type, and in C no type at all.
        yield f"function {name}: {node['type']['qualType']}"
    elif kind in ("TypeAliasDecl", "TypedefDecl"):
        yield f"alias {name} = {node['type']['qualType']}"
    elif kind == "EnumDecl":
        yield from enum_facts(node, name)
    elif node.get("definitionData", {}).get("canPassInRegisters"):
        yield f"trivial for calls: {name}"


def with_members(node: Node, scope: str = "") -> Iterator[tuple[Node, str]]:
    """Yields a declaration and those within it, each with its full name."""
    if node.get("isImplicit"):
        return
    name = scope + node.get("name", "")
    yield node, name
    if node["kind"] in ("NamespaceDecl", "CXXRecordDecl"):
        for child in node.get("inner", []):
            yield from with_members(child, name + "::")


def declarations(folders: Sequence[Path]) -> Iterator[tuple[Node, str]]:
    for part_of_name in ("hfl_", "hufflane"):
        dump = ask_clang(folders, "-fsyntax-only", "-Xclang", "-ast-dump=json",
                         "-Xclang", f"-ast-dump-filter={part_of_name}")
        for text in re.findall(r"^\{$.*?^\}", dump, re.MULTILINE | re.DOTALL):
            yield from with_members(json.loads(text))


def facts(library: Path, folders: Sequence[Path]) -> set[str]:
    declared = list(declarations(folders))
    structs = [name for node, name in declared if node.get("completeDefinition")]
    return {*library_facts(library), *macro_facts(folders), *layout_facts(folders, structs),
            *(fact for node, name in declared for fact in declaration_facts(node, name))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, help="a release's list; fail if a fact is lost")
    parser.add_argument("library", type=Path)
    parser.add_argument("folders", type=Path, nargs="+", help="where the public headers are")
    arguments = parser.parse_args()
    found = facts(arguments.library, arguments.folders)
    if arguments.against is None:
        print("\n".join(sorted(found)))
        return
    released = arguments.against.read_text(encoding="utf-8").splitlines()
    lost = [fact for fact in released if fact not in found]
    if lost:
        sys.exit("\n".join([f"These facts of {arguments.against} no longer hold:", *lost]))
    print(f"All {len(released)} facts of {arguments.against} hold.")


if __name__ == "__main__":
    main()

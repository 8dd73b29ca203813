"""The stub of the compiled module, against the module. mypy's stubtest does not take nanobind's functions for such."""

import ast
import enum
import re
from pathlib import Path
from typing import Any

import psidx
from psidx import _core


def declared(body: list[ast.stmt]) -> dict[str, ast.stmt]:
    names: dict[str, ast.stmt] = {}
    for node in body:
        match node:
            case (
                ast.FunctionDef(name)
                | ast.ClassDef(name)
                | ast.AnnAssign(ast.Name(name))
                | ast.Assign([ast.Name(name)])
            ):
                names[name] = node
    return names


def assert_described(owner: Any, body: list[ast.stmt]) -> None:
    stubs = {name: node for name, node in declared(body).items() if name == "__init__" or not name.startswith("_")}
    members = owner.__members__ if isinstance(owner, enum.EnumType) else vars(owner)
    # The members of the structs of options are set by name, so the stub leaves them out.
    public = {name for name in members if not name.startswith("_") and not owner.__name__.endswith("Options")}
    assert stubs.keys() - {"__init__"} == public, owner
    for name, node in stubs.items():
        if isinstance(node, ast.ClassDef):
            assert_described(members[name], node.body)
        elif isinstance(node, ast.FunctionDef):
            ((signature, *_),) = getattr(owner, name).__nb_signature__
            assert len(re.findall(r"(?:\(|, )(?:self\b|\w+: )", signature)) == len(
                node.args.posonlyargs + node.args.args
            ), signature


def test_the_stub_has_each_name_with_its_number_of_arguments() -> None:
    assert_described(_core, ast.parse(Path(psidx.__file__).with_name("_core.pyi").read_text()).body)

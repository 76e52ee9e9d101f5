"""What import-linter cannot see."""

import ast

from shops import ROOT

import noidle_core as noidle


def imports_in(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and not node.level:
                yield from (f"{node.module}.{name.name}" for name in node.names)
            elif isinstance(node, ast.Import):
                yield from (name.name for name in node.names)


def test_built_in_plugins_use_only_public_names():
    used = {name for name in imports_in("plugins") if name.startswith("noidle_core")}
    assert used and used <= {f"noidle_core.{name}" for name in noidle.__all__}


def test_a_folder_can_be_taken_in_at_a_glance():
    for top in ("noidle_core", "plugins", "grammars"):
        for folder in {path.parent for path in (ROOT / top).rglob("*.py")}:
            assert sum(not entry.name.startswith("__") for entry in folder.iterdir()) <= 16, folder

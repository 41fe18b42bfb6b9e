"""Follows a page of the manual as its reader would, block by block.

| Block | What is done with it |
|---|---|
| `sh` | Each command is run, and must exit with 0. One that installs something is left out. |
| `text`, straight after `sh` | Its lines must have been printed, though numbers may differ. |
| `python` | It is run as a cell of a notebook. |
| `diff` | It is applied to the last file that the paragraph above names. |
| `csv`, `toml` | It is saved as the last file that the paragraph above names. |
"""

import ast
import contextlib
import re
import shlex
import subprocess
from pathlib import Path

from typer.testing import CliRunner

from trainplan.cli.commands import app
from trainplan.cli.common import plain_warnings

ROOT = Path(__file__).parents[1]
TUTORIALS = ROOT / "docs" / "tutorials"
BLOCK = re.compile(r"(?P<above>.*?)^```(?P<kind>\w+)\n(?P<body>.*?)^```$", re.DOTALL | re.MULTILINE)


def follow(page, folder, iterations=None):
    """Do what `page` says in `folder`, and return the notebook's variables.

    With `iterations`, a command's search gets that many moves in place of the page's seconds, and
    one in Python gets a second.
    """
    variables, printed = {}, ""
    with contextlib.chdir(folder):
        for above, kind, body in BLOCK.findall(page.read_text("utf-8")):
            if iterations:
                body = re.sub(r"--seconds \d+", f"--iterations {iterations}", body)
                body = re.sub(r"\bSECONDS = \d+", "SECONDS = 1", body)
            if kind == "sh":
                printed = "".join(map(_run, body.replace("\\\n", "").splitlines()))
            elif kind == "text":
                missing = _shapes(body) - _shapes(printed)
                assert not missing, f"{missing} is not in:\n{printed}"
            elif kind == "python":
                _run_cell(body, variables)
            elif kind == "diff":
                _edit(_named_file(above), body)
            elif kind in ("csv", "toml"):
                _named_file(above).write_text(body, "utf-8")
            else:
                raise AssertionError(f"{page.name} has a block of {kind}, which is not followed")
    return variables


def _run(line):
    words = shlex.split(line, comments=True)
    if "pip" in words:
        return ""
    if words[0] == "trainplan":  # In this process, since starting one takes longer than most runs.
        with plain_warnings():
            done = CliRunner().invoke(app, words[1:], env={"COLUMNS": "100"})
        assert done.exit_code == 0, f"{line}\n{done.output}{done.exception}"
        printed = done.output
    else:
        printed = subprocess.check_output(words, text=True)
    print(f"$ {line}\n{printed}")
    return printed


def _shapes(text):
    """Each line's words, with every number alike. A table's rules count for nothing."""
    lines = (re.sub(r"\d+([,.:]\d+)*", "0", line).replace("─", "") for line in text.splitlines())
    return {" ".join(line.split()) for line in lines} - {""}


def _run_cell(code, variables):
    cell = ast.parse(code)
    last = cell.body.pop().value if isinstance(cell.body[-1], ast.Expr) else ast.Constant(None)
    exec(compile(cell, "<cell>", "exec"), variables)
    shown = eval(ast.unparse(last), variables)
    if hasattr(shown, "_repr_html_"):
        assert shown._repr_html_()


def _named_file(text):
    return Path(re.findall(r"`([\w/-]+\.(?:csv|toml))`", text.strip().split("\n\n")[-1])[-1])


def _edit(file, diff):
    """A `+` line goes after the line above it. The file's own comments are not compared."""
    lines, at = file.read_text("utf-8").splitlines(), 0
    for sign, text in ((line[:1], line[1:]) for line in diff.splitlines()):
        if sign != "+":
            at = [line.split(" #")[0].strip() for line in lines].index(text.strip())
        lines[at : at + (sign == "-")] = [text] if sign == "+" else []
        at += sign != "-"
    file.write_text("\n".join([*lines, ""]), "utf-8")

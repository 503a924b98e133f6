"""`make install`, and what it installs, used from outside the checkout."""
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import BINARY, ROOT, environment

pytestmark = pytest.mark.large  # a sanitized library does not link by pkg-config's flags

PROGRAM = r"""
#include <stdio.h>
int main(void) {
    ts_index *index;
    ts_workspace *workspace;
    ts_result result;
    double supply[] = {2, 0, 0, -2};
    ts_request request = {.supply = {.count = 4, .values = supply}};
    if (ts_index_open("grid:4x1", NULL, NULL, &index, NULL) ||
        ts_workspace_new(index, &workspace, NULL) || ts_solve(workspace, &request, &result, NULL))
        return 1;
    printf("%g", result.cost);
    return 0;
}
"""


def output(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def make(*arguments):
    build = os.path.relpath(Path(BINARY).parent, ROOT)
    output("make", "-C", ROOT, f"BUILD={build}", *arguments, env={"PATH": os.environ["PATH"]})


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*")
            if path.is_file() or path.is_symlink()}


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    make("install", f"PREFIX={folder}")
    return folder


def test_the_command_runs_with_its_configuration(prefix):
    command = re.search("^ExecStart=(.*)", (prefix / "lib/systemd/system/transshipd.service")
                        .read_text(), re.MULTILINE)[1].split()
    assert command == [f"{prefix}/bin/transshipd", "serve", "--config",
                       f"{prefix}/etc/transshipd/transshipd.conf"]
    answer = output(command[0], "solve", "demo", "-", *command[2:], cwd=prefix, env=environment(),
                    input='{"supply": {"Lyon": 1, "Milan": -1}}')
    assert json.loads(answer)["cost"] > 0


def pkg_config(prefix, *flags):
    return output("pkg-config", *flags, "--cflags", "--libs", "transship",
                  env={**os.environ, "PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig"}).split()


@pytest.mark.parametrize("static", [False, True], ids=["shared", "static"])
def test_a_program_builds_through_pkg_config(prefix, tmp_path, static):
    includes = "".join(f"#include <{path.name}>\n" for path in (ROOT / "include").iterdir())
    (tmp_path / "user.c").write_text(includes + PROGRAM)
    flags = pkg_config(prefix)
    if static:
        flags = [flag.replace("-ltransship", "-l:libtransship.a")
                 for flag in pkg_config(prefix, "--static")]
    output("cc", "-std=c11", "-Wall", "-Wpedantic", "-Werror", "user.c", *flags, cwd=tmp_path)
    assert output(tmp_path / "a.out") == "6"
    assert ("[libtransship.so.0]" in output("readelf", "-d", tmp_path / "a.out")) != static


@pytest.mark.parametrize("name, table", [("libtransship.a", "--extern-only"),
                                         ("libtransship.so", "--dynamic")])
def test_the_library_exports_what_its_headers_declare_and_no_more(prefix, name, table):
    headers = "".join(path.read_text() for path in (prefix / "include").iterdir())
    declared = set(re.findall(r"^(?!typedef)\w[\w *]*\b(ts_\w+)\(", headers, re.MULTILINE))
    symbols = output("nm", table, "--defined-only", prefix / "lib" / name)
    assert set(re.findall(r" [A-Z] (\S+)", symbols)) == declared and "ts_solve" in declared


def test_the_installed_docs_link_only_to_what_is_installed(prefix):
    links = {page.parent / target for page in (prefix / "share/doc").rglob("*.md")
             for target in re.findall(r"\]\((?!\w+:)([^)#\s]+)", page.read_text())}
    assert any(link.parent.name == "examples" for link in links)
    assert [link for link in links if not link.exists()] == []


def test_the_installed_examples_build_and_run(prefix, tmp_path):
    examples = list((prefix / "share/doc/transshipd/docs/examples").glob("*.c"))
    assert examples
    for example in examples:
        output("cc", example, *pkg_config(prefix), cwd=tmp_path)
        assert output(tmp_path / "a.out")


def test_the_manual_has_every_setting(prefix):
    page = (prefix / "share/man/man1/transshipd.1").read_text().replace("\\-", "-")
    flags = re.findall(r"^  (--[a-z-]+)", output(BINARY, "--help"), re.MULTILINE)
    assert flags and all(f"\\fB{flag}\\fR" in page for flag in flags) and "@" not in page


def test_destdir_and_uninstall(tmp_path):
    where = [f"DESTDIR={tmp_path}", "PREFIX=/usr"]
    make("install", *where)
    assert {"usr/bin/transshipd", "usr/include/transship.h"} <= files_in(tmp_path)
    assert str(tmp_path) not in (tmp_path / "usr/lib/pkgconfig/transship.pc").read_text()
    assert "rpath" not in (tmp_path / "usr/lib/pkgconfig/transship.pc").read_text()
    config = tmp_path / "etc/transshipd/transshipd.conf"
    config.write_text("workers = 3\n")
    make("install", *where)
    make("uninstall", *where)
    assert files_in(tmp_path) == {"etc/transshipd/transshipd.conf"}
    assert config.read_text() == "workers = 3\n"


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's tools")
def test_the_package_has_both_libraries():
    make("deb")
    version = output(BINARY, "--version").split()[1]
    package, = Path(BINARY).parent.glob(f"transshipd_{version}_*.deb")
    files = output("dpkg-deb", "--contents", package)
    for name in ["lib/libtransship.a\n", f"lib/libtransship.so.0 -> libtransship.so.{version}\n"]:
        assert name in files
    assert "ldconfig" in output("dpkg-deb", "--info", package, "triggers")
    assert "libmetis5" in output("dpkg-deb", "--field", package, "Depends")

"""Windows' ways with files, imitated."""

import errno
import os
import shutil
import stat
from pathlib import Path

import pytest

from safetybook import RunError, disk
from safetybook.archive import claimed, write_results
from safetybook.archive.manifest import with_manifest
from support import ROOT, cli, contents


def publish(out, text):
    with claimed(out) as folder:
        folder.publish(with_manifest({"results/a.csv": text}, {}), print)


def refusing(monkeypatch, method, when):
    real = getattr(Path, method)

    def guarded(path, *arguments, **options):
        if when(path):
            raise PermissionError(errno.EACCES, "Access is denied")
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, method, guarded)


def test_a_read_only_file_in_the_last_run_is_removed_with_it(tmp_path, monkeypatch):
    refusing(monkeypatch, "unlink", lambda path: path.exists() and not path.stat().st_mode & stat.S_IWRITE)
    for text in (b"1", b"2", b"3"):
        publish(tmp_path / "run", text)
        (tmp_path / "run/results/a.csv").chmod(stat.S_IREAD)
    assert [path.read_bytes() for path in tmp_path.rglob("a.csv")] == [b"3"]


def test_a_file_that_cannot_be_deleted_blocks_no_later_run_and_never_comes_back(tmp_path, monkeypatch):
    refusing(monkeypatch, "unlink", lambda path: path.name == "a.csv")
    for text in (b"1", b"2", b"3"):
        publish(tmp_path / "run", text)
    assert (tmp_path / "run/results/a.csv").read_bytes() == b"3"
    shutil.rmtree(tmp_path / "run")
    with claimed(tmp_path / "run"):
        assert not (tmp_path / "run").exists()


def test_a_rename_that_a_scanner_holds_up_is_tried_again(tmp_path, monkeypatch):
    refusals = [True, True, False, True, False]
    publish(tmp_path / "run", b"1")
    refusing(monkeypatch, "rename", lambda path: path.name in ("run", "next") and path.exists() and refusals.pop(0))
    publish(tmp_path / "run", b"2")
    assert ((tmp_path / "run/results/a.csv").read_bytes(), refusals) == (b"2", [])


def test_assess_builds_in_a_folder_that_is_as_open_as_any_other(tmp_path, monkeypatch):
    modes, real = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: modes.append(mode) or real(path, mode))
    write_results(tmp_path, {"rail_history.csv": b"1"})
    assert (set(modes), contents(tmp_path)) == ({0o777}, {"results/rail_history.csv": b"1"})


def test_what_macos_leaves_about_is_no_forgery(tmp_path):
    folder = shutil.copytree(ROOT / "tests/cases/run-format-1", tmp_path / "run")
    for path in [path for path in folder.rglob("*") if path.is_file()]:
        path.with_name(f"._{path.name}").write_bytes(b"\x00\x05\x16\x07")
    assert cli("verify", folder).status == 0


@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "Full"), RunError("pandoc: No space left on device")])
def test_a_full_disk_says_where_and_that_the_last_run_is_whole(tmp_path, error):
    publish(tmp_path / "run", b"1")
    with (
        pytest.raises(RunError, match=r"disk is full at \S+.*The last run in .*run is whole"),
        claimed(tmp_path / "run"),
    ):
        raise error


def test_removing_follows_no_link(tmp_path):
    disk.write_files(tmp_path, {"mine/thesis.txt": b"1", "old/a": b"2"})
    (tmp_path / "old/link").symlink_to(tmp_path / "mine")
    disk.remove(tmp_path / "old")
    assert contents(tmp_path) == {"mine/thesis.txt": b"1"}

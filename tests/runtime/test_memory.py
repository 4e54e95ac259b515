"""The free memory, on made-up machines. The files are as the kernel's manual describes them."""

from types import SimpleNamespace

import psutil
import pytest

from solar_engine.runtime import memory

MACHINE, SWAP = 10_000, 500


@pytest.fixture(autouse=True)
def machine(monkeypatch, tmp_path):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=MACHINE))
    monkeypatch.setattr(psutil, "swap_memory", lambda: SimpleNamespace(free=SWAP))
    monkeypatch.setattr(memory, "_PROCESS", tmp_path)


@pytest.fixture(params=[1, 2])
def container(request, tmp_path):
    """Puts the process in a group, and gives some groups a limit, a use and a page cache."""
    is_v1, mount = request.param == 1, tmp_path / "control groups"

    def build(own, groups, top="/"):
        kind = "cgroup cgroup rw,memory" if is_v1 else "cgroup2 cgroup2 rw"
        place = mount.as_posix().replace(" ", r"\040")
        (tmp_path / "cgroup").write_text(f"5:cpu:/other\n{'4:memory' if is_v1 else '0:'}:{own}\n")
        (tmp_path / "mountinfo").write_text(
            "20 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
            f"40 20 0:36 {top} {place} rw,relatime shared:9 - {kind}\n",
            encoding="utf-8",
        )
        for name, (limit, used, cache) in groups.items():
            (folder := mount / name).mkdir(parents=True, exist_ok=True)
            stat = "active_file {0}\ninactive_file {0}\n"
            files = {"max": limit or "max", "current": used, "stat": stat.format(cache // 2)}
            if is_v1:
                below = f"total_active_file {cache // 2}\ntotal_inactive_file {cache // 2}\n"
                files = {"limit_in_bytes": limit or 2**63 - 4096, "usage_in_bytes": used}
                files["stat"] = stat.format(0) + below
            for file, content in files.items():
                (folder / f"memory.{file}").write_text(f"{content}".strip() + "\n")

    return build


@pytest.mark.parametrize(
    ("own", "groups", "top", "free"),
    [
        ("/", {"": (None, 300, 0)}, "/", MACHINE + SWAP),
        ("/", {"": (1000, 300, 0)}, "/", 700),
        ("/", {"": (1000, 900, 600)}, "/", 700),
        ("/", {"": (1000, 1200, 0)}, "/", 0),
        ("/a/b", {"a": (None, 500, 0), "a/b": (1000, 300, 0), "c": (10, 0, 0)}, "/", 700),
        ("/a/b", {"a": (1000, 800, 0), "a/b": (900, 300, 0)}, "/", 200),
        ("/docker/x", {"": (1000, 300, 0)}, "/docker/x", 700),
        ("/docker/x/y", {"": (1000, 300, 0), "y": (500, 100, 0)}, "/docker/x", 400),
    ],
    ids=["none", "own", "cache", "over", "nested", "ancestor", "docker", "nested in docker"],
)
def test_the_tightest_limit_counts(container, own, groups, top, free):
    container(own, groups, top)
    assert memory.free_bytes() == free


@pytest.mark.parametrize("error", [RuntimeError("PdhAddEnglishCounterW failed"), OSError()])
def test_swap_that_cannot_be_read_counts_as_none(monkeypatch, error):
    def failing():
        raise error

    assert memory.free_bytes() == MACHINE + SWAP
    monkeypatch.setattr(psutil, "swap_memory", failing)
    assert memory.free_bytes() == MACHINE

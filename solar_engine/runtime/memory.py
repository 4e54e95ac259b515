"""How much memory this process can still take."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

_PROCESS = Path("/proc/self")
# For each version of Linux's control groups, by the type of its file system: the file of the
# limit, that of the use, and the prefix of the statistics that count the groups below too.
_VERSIONS = {
    "cgroup2": ("memory.max", "memory.current", ""),
    "cgroup": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
}
_PAGE_CACHE = ("active_file", "inactive_file")  # it counts as used, but is given up on demand


def free_bytes() -> int:
    """The bytes still free: the least that the machine, an address limit and containers leave."""
    return max(min([_on_the_machine(), *_in_the_address_space(), *_in_containers()]), 0)


def _on_the_machine() -> int:
    free = psutil.virtual_memory().available
    with suppress(OSError, RuntimeError, psutil.Error):  # as on Windows with its counters off
        free += psutil.swap_memory().free
    return free


def _in_the_address_space() -> Iterator[int]:
    with suppress(OSError, psutil.Error):
        if hasattr(process := psutil.Process(), "rlimit"):
            limit = process.rlimit(psutil.RLIMIT_AS)[0]
            if limit != psutil.RLIM_INFINITY:
                yield limit - process.memory_info().vms


def _in_containers() -> Iterator[int]:
    for version, folder in _control_groups():
        limit_file, use_file, prefix = _VERSIONS[version]
        with suppress(OSError, ValueError):  # this group has no limit
            room = int((folder / limit_file).read_text())
            with suppress(OSError, ValueError):  # a sandbox may show the limit alone
                room -= int((folder / use_file).read_text())
                counts = dict(map(str.split, _lines(folder / "memory.stat")))
                room += sum(int(counts.get(prefix + name, 0)) for name in _PAGE_CACHE)
            yield room


def _control_groups() -> Iterator[tuple[str, Path]]:
    """The version and the folder of this process's Linux control group, and of each above it."""
    own = {}
    for line in _lines(_PROCESS / "cgroup"):
        if found := re.fullmatch(r"\d+:(|(?:.*,)?memory(?:,[^:]*)?):(/.*)", line):
            own["cgroup" if found[1] else "cgroup2"] = PurePosixPath(found[2])
    for line in _lines(_PROCESS / "mountinfo"):
        found = re.fullmatch(r"(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) \S* (\S+)", line)
        if found and found[3] in own and (found[3] == "cgroup2" or "memory" in found[4].split(",")):
            top, mount, version = map(_unescaped, found.group(1, 2, 3))
            # A container sees only its own part of the tree, whose top is the mounted folder.
            group = own[version]
            below = group.relative_to(top) if group.is_relative_to(top) else PurePosixPath()
            yield from ((version, Path(mount, part)) for part in (below, *below.parents))


def _unescaped(text: str) -> str:
    """A path from Linux's list of mounts, with its octal escapes turned back into characters."""
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), text)


def _lines(path: Path) -> list[str]:
    try:
        return path.read_text(encoding="utf-8", errors="surrogateescape").splitlines()
    except OSError:  # this is not Linux
        return []

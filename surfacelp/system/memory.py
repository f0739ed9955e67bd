"""How much more memory this process may take before the system, a container or a batch job kills it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from surfacelp.system.native import physical_memory

_ROOT = Path("/")
# For each version of control groups: its line in /proc/self/cgroup, its folder, the files of its limit and of
# its use, and the entry of memory.stat for the cached files that it would drop first.
_VERSIONS = (
    (r"^0::(.*)", "sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"),
    (
        r"^\d+:(?:\w+,)*memory(?:,\w+)*:(.*)",
        "sys/fs/cgroup/memory",
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        "total_inactive_file",
    ),
)


def available_memory() -> int:
    """In bytes. Only Linux tells what is in use. Elsewhere it is all that the machine has."""
    free = _field(_ROOT / "proc/meminfo", r"^MemAvailable:\s*(\d+)")
    return max(min([1024 * int(free) if free else physical_memory(), *_room_in_groups()]), 0)


def _room_in_groups() -> Iterator[int]:
    """Slurm sets its limit above the process's own group, and a container shows its own as the root."""
    for line, mount, limit, used, cached in _VERSIONS:
        own = PurePosixPath(_field(_ROOT / "proc/self/cgroup", line).lstrip("/"))
        for folder in (_ROOT / mount / group for group in (own, *own.parents)):
            with suppress(OSError, ValueError):  # no such group, or a limit of "max"
                room = int((folder / limit).read_bytes()) - int((folder / used).read_bytes())
                yield room + int(_field(folder / "memory.stat", rf"^{cached} (\d+)") or 0)


def _field(path: Path, pattern: str) -> str:
    with suppress(OSError, IndexError):
        return str(re.findall(pattern, path.read_text("utf-8", "replace"), re.MULTILINE)[0])
    return ""

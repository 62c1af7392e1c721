"""Puts a folder that was made aside in the place of an earlier one."""

import hashlib
import re
from pathlib import Path

from rulesdsl.output.files import remove_files, write_file

_HASH = re.compile(r"^[0-9a-f]{64}  ")  # a site of version 1.0.0 lists only names


def install(built: Path, out: Path, manifest: str) -> None:
    """Copies the files of `built` into `out`, and lists them in the file `manifest` as `sha256sum` would.

    Of what is in `out` already, only the files that an earlier manifest lists are removed.
    """
    names = sorted(path.relative_to(built).as_posix() for path in built.rglob("*") if path.is_file())
    listing = out / manifest
    earlier = listing.read_text("utf-8", "replace").splitlines() if listing.is_file() else []
    # Before the list is replaced, so that a file that cannot be removed now is removed the next time.
    remove_files(out, {_HASH.sub("", line) for line in earlier}.difference(names))
    hashes = [f"{hashlib.sha256((built / name).read_bytes()).hexdigest()}  {name}\n" for name in names]
    write_file(listing, "".join(hashes))
    for name in names:
        write_file(out / name, (built / name).read_bytes())

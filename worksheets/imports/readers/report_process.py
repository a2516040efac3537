"""The child process of `reports.py`: Word or Markdown on standard input, its blocks on output.

Only text is read, so no macro, link or picture is ever opened. It and its readers import nothing
else of ours, so that it starts at once.
"""

import marshal
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

MEMORY = 640 * 1024 * 1024


def _blocks(content: bytes) -> list[dict[str, Any]]:
    if content.startswith(b"PK\x03\x04"):
        from worksheets.imports.readers.word_blocks import word_blocks

        return word_blocks(content)
    from worksheets.imports.readers.markdown_blocks import markdown_blocks

    return markdown_blocks(content.decode())


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    # The readers beside this file, also in a checkout that is not installed.
    sys.path.insert(0, str(Path(__file__).parents[3]))
    blocks = _blocks(sys.stdin.buffer.read())
    rows = (row for block in blocks for row in block.get("rows", {}).values())
    if len(blocks) + sum(cell[1] for row in rows for cell in row) > int(sys.argv[1]):
        raise MemoryError
    sys.stdout.buffer.write(marshal.dumps(blocks))


if __name__ == "__main__":
    main()

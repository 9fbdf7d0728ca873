"""How soon the language server marks a slip that is typed into a chapter.

    python tests/benchmarks/editing.py CHAPTER [--project FOLDER] [--edits N]

The project is copied, so nothing is cached and the server is still checking the rest of the chapter.
Each edit adds a new false step, at places spread through the text. The time runs from the client's
message to the diagnostic.
"""

import argparse
import asyncio
import re
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from editor_client import SERVER, Tab, begin

PAUSE = 2.0


def slip(number, suffix):
    step = f"(w + {number})^2 = w^2 - {2 * number} w + {number**2}"
    return f"<p>Expanding, <m>{step}</m>.</p>" if suffix in (".xml", ".ptx") else f"Expanding, ${step}$."


async def typed(tab, at, step):
    """Seconds until the step is marked, when it is put into the text as a paragraph."""
    text = tab.text
    line = text.count("\n", 0, at) + 1
    tab.client.diagnostics.pop(tab.uri, None)
    began = time.monotonic()
    tab.type(f"{text[:at]}\n{step}\n\n{text[at:]}")
    await tab.until(lambda found: any(each.range.start.line == line and each.severity == 1 for each in found))
    return time.monotonic() - began


async def measure(folder, chapter, edits):
    client = await SERVER.start()
    await begin(client, folder)
    began, tab = time.monotonic(), Tab(client, chapter)
    text = tab.text
    await tab.until(lambda found: True)
    gaps = [found.end() - 1 for found in re.finditer(r"[a-z]\.\n\n|</p>\n\n", text)]
    await typed(tab, gaps[-1], slip(2, chapter.suffix))
    print(f"from the start of the server to a first finding: {time.monotonic() - began:.1f} s")
    seconds = []
    for number in range(edits):
        await asyncio.sleep(PAUSE)
        at = gaps[(edits - 1 - number) * len(gaps) // edits]
        seconds.append(await typed(tab, at, slip(number + 3, chapter.suffix)))
    size, median = len(text.encode()) / 1000, statistics.median(seconds)
    print(f"{edits} edits in {size:.0f} kB: median {median:.2f} s, slowest {max(seconds):.2f} s")
    await client.shutdown_session()
    await client.stop()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("chapter", type=Path)
    parser.add_argument("--project", type=Path, help="the book's folder; by default the chapter's")
    parser.add_argument("--edits", type=int, default=10)
    given = parser.parse_args()
    project = (given.project or given.chapter.parent).resolve()
    with tempfile.TemporaryDirectory() as temporary:
        folder = shutil.copytree(project, Path(temporary) / "book", copy_function=shutil.copyfile)
        folder.chmod(0o700)
        asyncio.run(measure(folder, folder / given.chapter.resolve().relative_to(project), given.edits))


if __name__ == "__main__":
    main()

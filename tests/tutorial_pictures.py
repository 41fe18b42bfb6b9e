"""Makes the pictures of the README and the tutorials again, from the reports that they lead to.

    python tests/tutorial_pictures.py [line] [feed] [python] [readme]

It needs `chromium` and `pngquant` on the path, and prints each command's output for the pages.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from tutorials import ROOT, TUTORIALS, follow

ITERATIONS = 1_000_000  # in place of seconds, so that the pictures do not depend on the machine

# For each page: the picture, the report that it is from, and the figure's name there.
PICTURES = {
    "line": [
        ("tutorials/line-diagram.png", "plan/report.html", "diagram"),
        ("tutorials/line-trainsets.png", "plan/report.html", "days-of-work"),
        ("tutorials/line-pattern.png", "hourly/report.html", "pattern"),
    ],
    "feed": [
        ("tutorials/feed-periods.png", "changes.html", "periods"),
        ("tutorials/feed-losses.png", "changes.html", "losses"),
    ],
    "python": [("tutorials/python-stations.png", "mine-against-trainplan.html", "stations")],
    "readme": [("diagram.png", "out/report.html", "diagram")],
}
HIDDEN = "nav, .note, .picker, .slider, details, button { display: none !important }"


def photograph(name, folder):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for picture, report, figure in PICTURES[name]:
            page = browser.new_page(viewport={"width": 1100, "height": 900})
            page.goto((folder / report).as_uri())
            page.wait_for_selector("body[data-state=ready]", timeout=120_000)
            page.add_style_tag(content=HIDDEN)
            path = ROOT / "docs" / picture
            page.locator(f"article#{figure}").screenshot(path=path)
            subprocess.run(["pngquant", "--force", "--ext", ".png", "64", path], check=True)


if __name__ == "__main__":
    for name in sys.argv[1:] or PICTURES:
        with TemporaryDirectory() as folder:
            page = ROOT / "README.md" if name == "readme" else TUTORIALS / f"{name}.md"
            # The notebook compares two methods in equal time, so it keeps its own seconds.
            follow(page, Path(folder), None if name == "python" else ITERATIONS)
            photograph(name, Path(folder))

"""Photographs the main parts of a report: picture.py REPORT PICTURE."""

import sys
from contextlib import closing
from pathlib import Path

from browser import Browser

STYLE = """
header, h2, dl, button, details, figcaption, .controls, .omission,
#change, #misses, #lineage, #decisions, #terms { display: none !important }
body { padding: 8px 24px 16px }
section { margin-top: 24px }
#findings p { max-width: none }
"""

with closing(Browser()) as browser:
    browser.open(sys.argv[1], width=1000)
    browser.evaluate(f"document.querySelector('style').append(`{STYLE}`)")
    browser.settle()
    Path(sys.argv[2]).write_bytes(browser.screenshot())

"""What the tests of pages in a browser share."""

import json
import os
import unittest
from xml.etree import ElementTree

from browser import CHROMIUM, Browser
from harness import needs_plain_build
from reports import ReportCase

# Tries each setting of each control, and presses every button except the Save buttons.
USE_EVERY_CONTROL = """(async () => {
  const problems = new Set();
  const check = () => {
    if (/NaN|undefined|Infinity|null/.test(document.querySelector("main").outerHTML))
      problems.add("a value is not a number");
    if (document.documentElement.scrollWidth > innerWidth) problems.add("the page is too wide");
    if (document.querySelector(".chart:empty")) problems.add("a chart is empty");
  };
  const set = (control, value) => {
    control.value = value;
    control.dispatchEvent(new Event("input"));
    check();
  };
  for (const control of document.querySelectorAll("section :is(select, input)")) {
    const options = [...(control.options ?? [])].map((option) => option.value);
    for (const value of options.length ? options : ["1", control.max]) set(control, value);
  }
  for (const control of document.querySelectorAll("button:not(figure *), summary")) control.click();
  check();
  return [...problems];
})()"""


@needs_plain_build
@unittest.skipUnless(
    CHROMIUM or os.environ.get("KINDLING_NEEDS_BROWSER"),
    "no Chromium: `scripts/install-packages browser` installs it",
)
class BrowserCase(ReportCase):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self):
        problems, self.browser.problems = self.browser.problems, []
        self.assertEqual(problems, [])

    def texts(self, selector):
        return self.browser.evaluate(
            f"[...document.querySelectorAll({json.dumps(selector)})].map((e) => e.textContent)"
        )

    def enter(self, selector, value):
        self.browser.evaluate(
            f"""Object.assign(document.querySelector({json.dumps(selector)}),
                {{value: {json.dumps(value)}}}).dispatchEvent(new Event("input"))"""
        )

    def save(self, figure):
        """Returns the saved chart, and its texts."""
        self.browser.press(f"#{figure} button", "Enter")
        root = ElementTree.fromstring(self.browser.take_download(f"kindling-{figure}.svg"))
        self.assertEqual(root.tag, "{http://www.w3.org/2000/svg}svg")
        return root, ["".join(text.itertext()) for text in root.findall(".//{*}text")]

    def use_every_control(self):
        self.assertEqual(self.browser.evaluate(USE_EVERY_CONTROL), [])

    def box(self, selector):
        """Returns an element's place in the window."""
        return self.browser.evaluate(
            f"document.querySelector({json.dumps(selector)}).getBoundingClientRect().toJSON()"
        )

    def assert_inside(self, inner, outer):
        inner, outer = self.box(inner), self.box(outer)
        for start, end in (("left", "right"), ("top", "bottom")):
            self.assertGreaterEqual(inner[start], outer[start])
            self.assertLessEqual(inner[end], outer[end])

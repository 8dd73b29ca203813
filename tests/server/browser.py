"""The page, in Chromium. Run it with a Python that has Selenium: PSIDX=build/psidx python3 tests/server/browser.py."""

import csv
import os
import shutil
import tempfile
import unittest
from pathlib import Path
from typing import Any, ClassVar
from urllib.parse import urlencode

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait
from serving import MARKUP, MOTIF, PRIMERS, Server, command_rows, make_indexes, psidx, serving

NAMES = ["dna.psidx", "text.psidx", "text.words", "<i>markup.psidx"]


def start_chromium(downloads: Path) -> Any:
    options = webdriver.ChromeOptions()
    options.add_argument("--headless=new")
    options.add_argument("--window-size=1240,900")
    options.add_argument("--disable-dev-shm-usage")
    # The browser itself must ask nothing of any other host.
    options.add_argument("--disable-background-networking")
    options.add_argument("--no-proxy-server")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium does not start as root otherwise.
    options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class Page(unittest.TestCase):
    folder: ClassVar[Path]
    server: ClassVar[Server]
    browser: ClassVar[Any]

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        make_indexes(cls.folder)
        cls.server = cls.enterClassContext(serving(*(cls.folder / name for name in NAMES)))
        cls.browser = cls.enterClassContext(start_chromium(cls.folder))

    def tearDown(self) -> None:
        """No script has failed, been injected or been stopped by the policy, and nothing came from elsewhere."""
        self.assertEqual([entry for entry in self.browser.get_log("browser") if entry["source"] != "network"], [])
        self.assertIsNone(self.browser.execute_script("return window.pwned"))
        for name in self.browser.execute_script("return performance.getEntriesByType('resource').map(e => e.name)"):
            self.assertRegex(name, rf"^(blob:)?http://127\.0\.0\.1:{self.server.port}/")
            self.assertNotIn(self.server.token, name)

    def until(self, condition: Any) -> None:
        WebDriverWait(self.browser, 30, 0.05).until(lambda _: condition())

    def after(self, action: Any) -> None:
        """Does it, and waits until the page has been drawn anew."""
        self.browser.execute_script("document.body.removeAttribute('aria-busy')")
        action()
        self.until(lambda: self.texts("body[aria-busy=false]"))

    def visit(self, index: str, **state: str) -> None:
        self.browser.get("about:blank")
        self.after(lambda: self.browser.get(f"{self.server.address}#{urlencode({'index': index, **state})}"))

    def find(self, selector: str) -> Any:
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector: str) -> list[str]:
        script = "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)"
        return list(self.browser.execute_script(script, selector))

    def search(self, text: str) -> None:
        self.browser.execute_script("document.getElementById('box').value = arguments[0]", text)
        self.after(lambda: self.find("#box").send_keys(Keys.ENTER))

    def open_first_row(self) -> str:
        self.find("tbody button").send_keys(Keys.ENTER)
        self.until(lambda: self.texts("#passage-text") != [""])
        return self.texts("#passage-text")[0]

    def download(self, label: str, name: str) -> str:
        self.browser.find_element(By.XPATH, f"//*[@id='downloads']/button[.='{label}']").click()
        file = self.folder / name
        self.until(lambda: file.exists() and file.stat().st_size > 0)
        text = file.read_text(encoding="utf-8-sig")
        file.unlink()
        return text

    def shows_a_picture(self) -> None:
        self.until(lambda: self.find("figure img").get_property("naturalWidth") > 0)

    def test_every_example_and_view(self) -> None:
        for index in NAMES[:3]:
            self.visit(index)
            links = self.browser.execute_script("return [...document.querySelectorAll('#examples a')].map(a => a.href)")
            self.assertGreaterEqual(len(links), 3)
            for link in links:
                self.after(lambda address=link: self.browser.get(address))
                self.assertRegex(self.find("#total").text, "^[1-9]", link)
                for place in range(2, len(self.texts("#views a")) + 1):
                    self.after(self.find(f"#views a:nth-child({place})").click)
                    self.assertEqual(self.texts("#error"), [""], link)
                    self.assertTrue(self.texts("#view :is(td, img, .bar)"), link)

    def test_a_pasted_primer(self) -> None:
        self.visit("dna.psidx")
        self.assertEqual(self.texts("#option-ignore_case"), [])
        self.search(f"5'-{MOTIF[:9].lower()} {MOTIF[9:]}-3'")
        self.assertEqual(self.find("#total").text, "2 hits")
        self.after(lambda: Select(self.find("#option-mismatches")).select_by_value("1"))
        self.assertEqual(self.find("#total").text, "3 hits")
        self.assertEqual(self.texts("td mark b"), ["C"])
        self.assertEqual(sorted(self.texts("tbody td:last-child")), ["strain0", "strain1", "strain2"])
        self.assertIn(MARKUP, self.texts("tbody button"))
        starts = self.browser.execute_script(
            "return [...document.querySelectorAll('td mark')].map(m => m.getBoundingClientRect().x)"
        )
        self.assertLess(max(starts) - min(starts), 1)

        self.assertEqual(len(self.open_first_row()), 1220)
        self.find("#more").click()
        self.until(lambda: len(self.texts("#passage-text")[0]) == 4820)
        self.find("#more").send_keys(Keys.ESCAPE)
        self.after(self.browser.back)
        self.assertEqual(self.find("#total").text, "2 hits")
        self.after(self.find("#view-map").click)
        self.shows_a_picture()
        self.after(self.find("#view-sources").click)
        self.shows_a_picture()

    def test_edits_are_marked(self) -> None:
        self.visit("dna.psidx", q=MOTIF[:12] + MOTIF[13:], edits="1")
        self.assertEqual(self.texts("td mark b"), ["A", "A"])

    def test_pages_and_downloads(self) -> None:
        words = ["locate", str(self.folder / "dna.psidx"), "ACGT", "--order", "context"]
        hits = command_rows(*words)
        self.visit("dna.psidx", q="ACGT")
        self.assertEqual(self.find("#total").text, f"{len(hits):,} hits")
        self.after(lambda: self.find("#next").send_keys(Keys.ENTER))
        self.assertEqual(self.browser.switch_to.active_element.get_attribute("id"), "next")
        self.after(self.browser.refresh)
        self.assertEqual(self.texts("tbody td:nth-child(2)"), [f"{hit['start'] + 1:,}" for hit in hits[50:100]])
        self.assertEqual(self.download("BED", "hits.bed"), psidx(*words))
        self.assertEqual(self.download("FASTA", "hits.fasta").split("\n")[1::2], ["ACGT"] * len(hits))

    def test_lists_primers_and_errors(self) -> None:
        self.visit("dna.psidx")
        self.search(f"name\tsequence\nprobe\t{MOTIF}\nprimer\t{PRIMERS[0]}\n")
        self.assertEqual(sorted(self.texts("tbody td:nth-child(4)")), ["primer"] * 3 + ["probe"] * 2)
        self.search("ACGT!ACGT")
        self.assertIn("!", self.find("#error").text)
        self.assertNotRegex(self.find("#error").text, "--|`")
        self.assertFalse(self.find("#results").is_displayed())
        self.visit("dna.psidx", mode="pcr")
        self.search(" ".join(PRIMERS))
        self.assertEqual(self.texts("tbody td:nth-child(3)"), ["240", "390", "540"])
        self.shows_a_picture()
        self.assertTrue(self.open_first_row().startswith(PRIMERS[0]))

    def test_text(self) -> None:
        self.visit("text.psidx", mode="grep")
        self.search(r"鯨 wh\w+")
        self.assertIn("“Read as: an expression”", self.find("#error").text)
        self.after(lambda: Select(self.find("#option-extended_regexp")).select_by_value("true"))
        self.assertEqual(set(self.texts("td mark")), {"鯨 white", "鯨 whale"})
        self.assertGreater(self.open_first_row().count("\n"), 10)
        self.visit("text.psidx", q="white ", view="next")
        self.after(self.browser.find_element(By.LINK_TEXT, "whale␣").click)
        self.assertEqual(set(self.texts("td mark")), {"white whale "})

    def test_markup_stays_text(self) -> None:
        for mode in ("grep", "locate"):
            self.visit("<i>markup.psidx", mode=mode, q="needle")
            self.assertIn(MARKUP, self.texts("th"))
            self.assertIn("<script>window.pwned=1</script>", self.texts("tbody")[0])
            self.assertEqual(self.texts("main :is(script, img, i, b)"), [])
        self.search(f"=1+1 {MARKUP}")
        (row,) = csv.DictReader(self.download("CSV", "hits.csv").splitlines())
        self.assertEqual((row["label"], row["match"]), (f"'=1+1 {MARKUP}",) * 2)
        self.assertTrue(row[MARKUP].startswith("'@SUM(1) \"</td>"))
        self.assertIn("</td></svg><script>", self.open_first_row())
        self.visit("dna.psidx", q=MARKUP)
        self.assertIn("<img", self.find("#error").text)

    def test_a_narrow_screen_and_both_themes(self) -> None:
        emulate = self.browser.execute_cdp_cmd
        emulate(
            "Emulation.setDeviceMetricsOverride", {"width": 375, "height": 700, "deviceScaleFactor": 1, "mobile": False}
        )
        self.addCleanup(emulate, "Emulation.clearDeviceMetricsOverride", {})
        self.visit("dna.psidx", q=MOTIF)
        self.assertLessEqual(self.browser.execute_script("return document.documentElement.scrollWidth"), 375)
        match = self.find("td mark").rect
        self.assertTrue(50 < match["x"] < 325 - match["width"])
        grounds = set()
        for theme in ("dark", "light"):
            emulate("Emulation.setEmulatedMedia", {"features": [{"name": "prefers-color-scheme", "value": theme}]})
            grounds.add(self.find("body").value_of_css_property("background-color"))
        self.assertEqual(len(grounds), 2)


if __name__ == "__main__":
    unittest.main()

"""A small Spring project, with reports that JaCoCo really made of it, and a clock for its files."""

import os
import shutil
import time

from tests.support import ROOT, commit, git, write_files

SHOP = ROOT / "tests/samples/shop"
PRICES, ORDERS, RECEIPT = (
    f"src/main/java/shop/{name}.java" for name in ("Prices", "Orders", "Receipt")
)
ORDERS_TEST, RECEIPT_TEST = (f"src/test/java/shop/{e}Test.java" for e in ("Orders", "Receipt"))
MAVEN = "target/site/jacoco/jacoco.xml"
RAN = {
    "Orders.Orders": True,
    "Orders.total": True,
    "Orders.refund": False,
    "Prices.total": True,
    "Prices.shipping": True,
    "Prices.discounted": False,
    "Prices.refund": False,
    "Receipt.add": True,
    "Receipt.text": True,
    "Receipt.1.compare": False,
}


class Shop:
    """Each step takes a minute on a clock that began a day ago."""

    def __init__(self, folder):
        self.folder = shutil.copytree(SHOP, folder, copy_function=shutil.copy)
        self.now = int(time.time()) - 86_400
        self._tick()

    def text(self, path):
        return (self.folder / path).read_text()

    def write(self, path, text):
        write_files(self.folder, f"--- {path}\n")
        (self.folder / path).write_text(text)
        self._tick()

    def edit(self, path, old, new):
        assert old in self.text(path)
        self.write(path, self.text(path).replace(old, new, 1))

    def delete(self, path):
        (self.folder / path).unlink()
        self._tick()

    def commit(self):
        commit(self.folder, date=f"{self.now} +0000")
        self._tick()

    def git(self, *arguments):
        git(self.folder, *arguments, date=f"{self.now} +0000")
        self._tick()

    def report(self, name="all", path=MAVEN, started=None, change=lambda text: text):
        start = 1000 * (self.now if started is None else started)
        text = (ROOT / f"tests/samples/shop-reports/{name}.xml").read_text()
        self.write(
            path, change(text.replace('start="0" dump="0"', f'start="{start}" dump="{start}"'))
        )

    def results(self, *tests, folder="target/surefire-reports", body=""):
        for each in tests:
            case = f'<testcase classname="shop.{each}" name="a">{body}</testcase>'
            self.write(f"{folder}/TEST-shop.{each}.xml", f"<testsuite>{case}</testsuite>")

    def _tick(self):
        """Dates what the last step wrote."""
        for each in [self.folder, *self.folder.rglob("*")]:
            if ".git" not in each.parts and each.stat().st_mtime > self.now + 3600:
                os.utime(each, (self.now, self.now))
        self.now += 60


def methods(report):
    return {f"{e['class'].removeprefix('shop.')}.{e['name']}": e for e in report["methods"]}


def ran(report):
    return {name: each["ran"] for name, each in methods(report).items()}

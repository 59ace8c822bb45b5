import pytest

from strew_server.store.revisions import choose_revisions
from tests.store.repositories import Repository


def tags(folder):
    return [each.tag for each in choose_revisions(folder, None, 20)[1] if each.tag]


@pytest.fixture
def mono(tmp_path):
    return Repository(tmp_path / "mono", "apps/billing/src/Bill.java", "apps/web/src/Page.java")


@pytest.mark.parametrize(
    ("own", "other"),
    [
        ("billing-v{}.0", "web-v{}.0"),
        ("apps/billing/v{}.0.0", "v{}.0"),
        ("{}.0.0-billing", "{}.0.0-web"),
        ("billing-{}.0", "billing-api-{}.0"),
        ("invoices-{}.0", "site-{}.0"),
        ("v{}.0", "web@{}.0"),
    ],
)
def test_a_folder_has_the_tags_of_its_own_product(mono, own, other):
    for version in (1, 2, 3):
        mono.edit("Billing", "apps/billing/src/Bill.java")
        mono.git("tag", own.format(version))
        mono.edit("Web", "apps/web/src/Page.java")
        mono.git("tag", other.format(version))
    expected = [own.format(version) for version in (1, 2, 3)]
    assert tags(mono.folder / "apps/billing") == tags(mono.folder / "apps/billing/src") == expected
    assert len(tags(mono.folder)) == 6


def test_a_module_has_the_tags_of_the_whole_under_each_of_its_names(mono):
    names = ["SHOP_1", "SHOP_2", "rel/3.0", "rel/4.0", "rel/5.0", "rel/6.0"]
    for name in names:
        mono.edit("Work", "apps/web/src/Page.java" if name > "rel/3.0" else "apps/billing/B.java")
        mono.git("tag", name)
    assert tags(mono.folder / "apps/billing") == names


def test_a_folder_without_tags_does_not_borrow_its_neighbours(mono):
    for version in (1, 2, 3):
        mono.edit("Both", "apps/billing/src/Bill.java", "apps/web/src/Page.java")
        mono.git("tag", f"web-{version}.0")
    assert tags(mono.folder / "apps/billing") == []


def test_the_tags_of_an_imported_repository_are_not_ours(mono, tmp_path):
    library = Repository(tmp_path / "library", "Lib.java")
    for version in range(5):
        library.edit("Work", "Lib.java")
        library.git("tag", f"0.{version}")
    for version in (1, 2, 3):
        mono.edit("Work", "apps/web/src/Page.java")
        mono.git("tag", f"v{version}")
    mono.git("fetch", "-q", "--tags", str(library.folder), "main:library")
    mono.git("subtree", "add", "-q", "--prefix=library", "library")
    assert tags(mono.folder) == ["v1", "v2", "v3"]

import pytest

from tests.shop import Shop


@pytest.fixture
def shop(tmp_path):
    return Shop(tmp_path / "shop")


@pytest.fixture
def check(strew, shop):
    return lambda *flags: strew("check", shop.folder, "--by=method", "--format=json", *flags).json


@pytest.fixture(params=["remembered", "from git"])
def after_a_run(request, shop, check):
    """The two ways in which strew can know the text that was run."""
    if request.param == "from git":
        shop.commit()
    shop.report()
    if request.param == "remembered":
        check()
    return shop

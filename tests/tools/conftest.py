import shutil

import pytest
from browsers import ChromiumTab, FirefoxTab, running_firefox


@pytest.fixture(scope="module")
def chromium_flags():
    return []


@pytest.fixture(scope="module")
def browser(chromium_flags):
    playwright = pytest.importorskip("playwright.sync_api", reason="needs Playwright: pip install '.[browser]'")
    path = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("needs Chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=chromium_flags)


@pytest.fixture
def offline_page(browser, tmp_path):
    """A tab for page.html in `tmp_path`. Any script error, or a request for anything else, fails the test."""
    context, faults, own = browser.new_context(offline=True), [], ((tmp_path / "page.html").as_uri(), "data:", "blob:")
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    yield context.new_page()
    context.close()
    assert faults == []


@pytest.fixture(scope="session")
def firefox(tmp_path_factory):
    pytest.importorskip("websockets", reason="needs websockets: pip install '.[browser]'")
    program = shutil.which("firefox-esr") or pytest.skip("needs firefox-esr on PATH")
    if not shutil.which("pulseaudio"):
        pytest.skip("needs pulseaudio on PATH, for Firefox to play into")
    with running_firefox(program, tmp_path_factory.mktemp("firefox")) as running:
        yield running


@pytest.fixture(params=["chromium", "firefox"])
def tab(request):
    """A tab in each browser. Any script error fails the test."""
    if request.param == "chromium":
        yield ChromiumTab(request.getfixturevalue("offline_page"))
        return
    firefox = request.getfixturevalue("firefox")
    firefox.errors.clear()
    user = firefox.send("browser.createUserContext")["userContext"]
    yield FirefoxTab(firefox, user)
    firefox.send("browser.removeUserContext", userContext=user)
    assert firefox.errors == []

"""Drives the map page in headless Chromium."""
import json
import os
import shlex
import shutil

import pytest

from harness import PATIENCE

webdriver = pytest.importorskip("selenium.webdriver", reason="python3-selenium is not installed")

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update",
         "--disable-dev-shm-usage"]

# Calls back in the first frame in which the condition holds.
UNTIL = """const done = arguments[arguments.length - 1];
    const check = () => (%s) ? done() : requestAnimationFrame(check);
    check();"""


class Browser:
    def __init__(self, width=1360, height=800):
        chromium = shutil.which("chromium") or shutil.which("chromium-browser")
        driver = shutil.which("chromedriver")
        if not chromium or not driver:
            pytest.skip("chromium or chromedriver is not installed")
        options = webdriver.ChromeOptions()
        options.binary_location = chromium
        # Chromium refuses to start as root with its sandbox on.
        for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
        self.driver = webdriver.Chrome(service=webdriver.chrome.service.Service(driver),
                                       options=options)
        self.driver.set_script_timeout(PATIENCE / 2)
        self.resize(width, height)

    def resize(self, width, height, ratio=1):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": ratio, "mobile": False})

    def open(self, url):
        """As on a first visit."""
        self.driver.get("about:blank")
        self.driver.execute_cdp_cmd("Storage.clearDataForOrigin", {
            "origin": "/".join(url.split("/")[:3]), "storageTypes": "local_storage"})
        self.driver.get(url)
        self.settle()

    def reload(self):
        self.driver.refresh()
        self.settle()

    def until(self, condition):
        self.driver.execute_async_script(UNTIL % condition)

    def settle(self):
        """Waits until the answer is in and the map is drawn."""
        self.until("""document.querySelector('#answer[aria-busy=false]')
                      && !document.querySelector('[aria-busy=true]')""")

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        return self.run("""return [...document.querySelectorAll(arguments[0])]
                               .map((element) => element.textContent)""", selector)

    def text(self, selector):
        (text,) = self.texts(selector)
        return text

    def choose(self, setting, value):
        self.run("""const select = document.querySelector(`select[name=${arguments[0]}]`);
                    select.value = arguments[1];
                    select.dispatchEvent(new Event('change', {bubbles: true}));""", setting, value)
        self.settle()

    def set_places(self, supply, demand):
        """Replaces the places through the form. Each side is a dict of name to amount."""
        self.run("""const find = (selector) => document.querySelector(selector);
            find('#clear').click();
            for (const [side, name, amount] of arguments[0]) {
                find('#add-name').value = name;
                find(`#add button[value=${side}]`).click();
                const input = find(`#${side} li:last-child input`);
                input.value = amount;
                input.dispatchEvent(new Event('input'));
            }""", [("supply", *item) for item in supply.items()]
                 + [("demand", *item) for item in demand.items()])
        self.settle()

    def on_screen(self, x, y):
        """From pixels right of and below the middle of the map."""
        box = self.run("return document.querySelector('#map').getBoundingClientRect().toJSON()")
        return {"x": box["x"] + box["width"] / 2 + x, "y": box["y"] + box["height"] / 2 + y}

    def mouse(self, kind, x, y, **fields):
        self.driver.execute_cdp_cmd("Input.dispatchMouseEvent",
                                    {"type": kind, **self.on_screen(x, y), **fields})

    def drag(self, start, end, button="left"):
        self.mouse("mousePressed", *start, button=button, clickCount=1)
        self.mouse("mouseMoved", *end, button=button)
        self.mouse("mouseReleased", *end, button=button, clickCount=1)
        self.settle()

    def click(self, x, y, button="left"):
        self.drag((x, y), (x, y), button)

    def touch(self, *steps):
        """Each step lists where the fingers are; they lift after the last."""
        for kind, fingers in zip(["touchStart"] + ["touchMove"] * (len(steps) - 1) + ["touchEnd"],
                                 [*steps, []]):
            self.driver.execute_cdp_cmd("Input.dispatchTouchEvent", {
                "type": kind,
                "touchPoints": [{"id": i, **self.on_screen(*at)} for i, at in enumerate(fingers)]})
        self.settle()

    def pixel(self, canvas, x, y):
        """Red, green, blue and alpha, at a place counted from the middle of the map."""
        return self.run("""const [id, x, y] = arguments, canvas = document.getElementById(id);
            const copy = new OffscreenCanvas(1, 1).getContext('2d');
            copy.drawImage(canvas, -Math.floor(canvas.width / 2 + x),
                           -Math.floor(canvas.height / 2 + y));
            return [...copy.getImageData(0, 0, 1, 1).data];""", canvas, x, y)

    def inked(self, x, y, width, height):
        """How many pixels of a box have the dark colour of the plan."""
        return self.run("""const [x, y, width, height] = arguments;
            const canvas = document.getElementById('overlay');
            const copy = new OffscreenCanvas(width, height).getContext('2d');
            copy.drawImage(canvas, -Math.floor(canvas.width / 2 + x),
                           -Math.floor(canvas.height / 2 + y));
            return copy.getImageData(0, 0, width, height).data
                .filter((alpha, i, all) => i % 4 == 3 && alpha > 127 && all[i - 1] < 128).length;
            """, x, y, width, height)

    def keys(self, *keys):
        """Types into whatever has the focus."""
        self.driver.switch_to.active_element.send_keys(*keys)
        self.settle()

    def press(self, selector):
        self.find(selector).click()
        self.settle()

    def paste(self, text):
        self.run("""const clipboardData = new DataTransfer();
            clipboardData.setData('text/plain', arguments[0]);
            document.activeElement.dispatchEvent(
                new ClipboardEvent('paste', {clipboardData, bubbles: true}));""", text)
        self.settle()

    def drop(self, *files):
        data = {"items": [], "files": list(map(str, files)), "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            self.driver.execute_cdp_cmd("Input.dispatchDragEvent",
                                        {"type": kind, **self.on_screen(0, 0), "data": data})

    def download(self, selector):
        """Presses a button, and gives the name and the bytes of the file that it saves."""
        name, content = self.driver.execute_async_script("""const [selector, done] = arguments;
            const {createObjectURL} = URL, {click} = HTMLAnchorElement.prototype;
            let file;
            URL.createObjectURL = (blob) => createObjectURL(file = blob);
            HTMLAnchorElement.prototype.click = async function () {
                URL.createObjectURL = createObjectURL;
                HTMLAnchorElement.prototype.click = click;
                done([this.download, [...new Uint8Array(await file.arrayBuffer())]]);
            };
            document.querySelector(selector).click();""", selector)
        return name, bytes(content)

    def request(self):
        """The body in the page's curl line."""
        return json.loads(shlex.split(self.text("#curl"))[-1])

    def names(self, side):
        return self.texts(f"#{side} .name")

    def rows(self, table):
        """The texts of each row's cells, without the places' tags."""
        return self.run("""return [...document.getElementById(arguments[0]).rows].map(({cells}) =>
            [...cells].map((cell) => cell.lastChild.textContent))""", table)

    def complaints(self):
        """Script errors and policy violations since the last call; refused requests are not."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["source"] != "network"]

"""Times the map page in headless Chromium: page_frames.py GRAPH [FLAGS OF serve]."""
import statistics
import sys

from browser import Browser
from harness import Server

# In each frame, turns the wheel or pans a little; calls back with the times between frames.
MOVE = """const [zoom, done] = arguments, map = document.querySelector('#overlay');
    const {x, y, width, height} = map.getBoundingClientRect(), times = [];
    const frame = () => {
        const count = times.push(performance.now());
        const back = Math.floor(count / (zoom ? 100 : 20)) % 2;
        map.dispatchEvent(zoom
            ? new WheelEvent('wheel', {deltaY: back ? 15 : -15, clientX: x + width / 2,
                                       clientY: y + height / 2})
            : new KeyboardEvent('keydown', {key: back ? 'ArrowLeft' : 'ArrowRight',
                                            shiftKey: true}));
        if (count <= 400) requestAnimationFrame(frame);
        else done(times.slice(1).map((time, i) => time - times[i]));
    };
    requestAnimationFrame(frame);"""

# Presses a button; calls back with the time until the answer is in and the map is sharp.
PRESS = """const [id, done] = arguments, start = performance.now();
    document.getElementById(id).click();
    const check = () => document.querySelector('[aria-busy=true]')
        ? requestAnimationFrame(check) : done(performance.now() - start);
    check();"""


def busy_ms(page: Browser) -> float:
    """The processor time of the page's own thread, which other programs do not inflate."""
    metrics = page.driver.execute_cdp_cmd("Performance.getMetrics", {})["metrics"]
    return 1000 * next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")


def measure(page: Browser, url: str) -> None:
    page.open(url)
    print(f"first plan on screen: {page.run('return performance.now()'):.0f} ms")
    page.driver.execute_cdp_cmd("Performance.enable", {"timeDomain": "threadTicks"})
    for what, button in [("whole network redrawn", "zoom-all"), ("another plan", "example")]:
        before = busy_ms(page)
        times = [page.driver.execute_async_script(PRESS, button) for _ in range(9)]
        print(f"{what}: median {statistics.median(times):.0f} ms; "
              f"{(busy_ms(page) - before) / len(times):.0f} ms of the page's thread")
    for what, zoom in [("panning", False), ("zooming", True)]:
        before = busy_ms(page)
        times = page.driver.execute_async_script(MOVE, zoom)
        print(f"{what}: {1000 / statistics.mean(times):.0f} frames a second, 95% within "
              f"{statistics.quantiles(times, n=20)[-1]:.0f} ms, longest {max(times):.0f} ms; "
              f"{(busy_ms(page) - before) / len(times):.1f} ms of the page's thread a frame")


if __name__ == "__main__":
    with Server(*sys.argv[1:]) as server:
        browser = Browser()
        try:
            measure(browser, server.url)
        finally:
            browser.driver.quit()

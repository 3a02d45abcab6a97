// Uses a report as a reader would, and returns what is wrong. check_report.py runs this in the page.
(() => {
  const faults = [];
  const expect = (isSo, fault) => isSo || faults.push(fault);
  const one = (selector) => document.querySelector(selector);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const shownCity = () => one("#city h3")?.textContent;
  const type = (text) => {
    one("#query").value = text;
    one("#query").dispatchEvent(new Event("input"));
  };
  const checkWidth = (when) => {
    const { scrollWidth, clientWidth } = document.documentElement;
    expect(scrollWidth <= clientWidth, `${when}, the page is ${scrollWidth} pixels wide in a window of ${clientWidth}`);
  };

  function checkSearch(cities) {
    const hasAccent = (city) => /[áâãéíóöü]/.test(city.title);
    for (const city of [cities[0], cities.at(-1), cities.find(hasAccent) ?? cities[0]]) {
      type(city.title.normalize("NFD").replace(/\p{M}/gu, "").toUpperCase());
      expect(all("#matches button").some((button) => button.textContent === city.title), `${city.title} is not found`);
    }
    const step = Math.ceil(cities.length / 150);
    for (const city of cities.filter((_, index) => index % step === 0)) {
      type(city.id);
      const text = one("#city").textContent;
      expect(shownCity() === city.title, `the id ${city.id} shows ${shownCity()}`);
      expect(all("#city tbody tr").length === city.records.length + city.forecast.length, `${city.title} lacks rows`);
      expect(all("#city .band").length === (city.forecast.length ? 2 : 0), `${city.title} has the wrong fan`);
      expect(!city.link || text.includes(city.link.reason), `${city.title} lacks its link`);
      expect(!/\b(NaN|undefined|Infinity)\b/.test(one("#city").innerHTML), `${city.title} shows a non-value`);
      checkWidth(`with ${city.title}`);
    }
    type("qqqq zzzz");
    expect(!shownCity() && !all("#matches button").length, "nonsense finds a city");
  }

  function checkMap(cities) {
    const visible = () => all(".map").filter((map) => map.offsetWidth);
    all("#map-tabs button").forEach((tab, index) => {
      tab.click();
      expect(visible().length === 1 && visible()[0] === all(".map")[index], `${tab.textContent} shows the wrong map`);
    });
    const sheet = visible()[0].querySelector(".sheet");
    const before = sheet.offsetWidth;
    for (let times = 0; times < 3; times++) one("#zoom-in").click();
    expect(sheet.offsetWidth > 7 * before, "the map does not zoom");
    // The first dot is the largest. Its city must be the one that the page puts there.
    const dot = sheet.querySelector("circle").getBoundingClientRect();
    const [clientX, clientY] = [dot.x + dot.width / 2, dot.y + dot.height / 2];
    sheet.dispatchEvent(new MouseEvent("click", { clientX, clientY }));
    const ring = sheet.querySelector(".ring").getBoundingClientRect();
    const gap = Math.hypot(ring.x + ring.width / 2 - clientX, ring.y + ring.height / 2 - clientY);
    expect(gap < 3 && cities.some((city) => city.title === shownCity()), "a dot does not choose its city");
  }

  checkWidth("at first");
  const cities = JSON.parse(one("#city-data")?.textContent ?? "[]");
  if (cities.length) checkSearch(cities);
  if (one(".map")) checkMap(cities);
  all("details").forEach((fold) => (fold.open = true));
  checkWidth("unfolded");
  expect(all("script").length === (cities.length ? 2 : 1) && !one("img, iframe"), "the data became markup");
  return faults;
})();

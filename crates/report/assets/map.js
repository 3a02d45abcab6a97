// Switches between the maps, zooms them, and ties their dots to the search.

function setUpMaps(maps) {
  const MOST_ZOOM = 8;
  const REACH_PIXELS = 18;
  const tabs = [...byId("map-tabs").children];
  const frames = maps.map((map) => map.querySelector(".window"));
  const rings = maps.map((map) => map.querySelector(".sheet").appendChild(element("i", { class: "ring", hidden: "" })));
  let [shown, zoom] = [0, 1];

  // Keeps the same place in the middle, unless another is given.
  function view(index, factor, middle) {
    const { scrollLeft, scrollTop, clientWidth, clientHeight, scrollWidth, scrollHeight } = frames[shown];
    const present = [(scrollLeft + clientWidth / 2) / scrollWidth, (scrollTop + clientHeight / 2) / scrollHeight];
    const [x, y] = middle ?? present;
    [shown, zoom] = [index, factor];
    maps.forEach((map, other) => (map.hidden = other !== shown));
    tabs.forEach((tab, other) => tab.setAttribute("aria-pressed", other === shown));
    [byId("zoom-out").disabled, byId("zoom-in").disabled] = [zoom === 1, zoom === MOST_ZOOM];

    const frame = frames[shown];
    const { width, height } = frame.querySelector("svg").viewBox.baseVal;
    // A zoomed map on a phone needs more height than the whole world does.
    frame.style.height = zoom === 1 ? "" : `${Math.max((frame.offsetWidth * height) / width, 300)}px`;
    frame.style.setProperty("--zoom", zoom);
    // Dots grow more slowly than the map, so that zooming parts them and a phone still shows them.
    frame.style.setProperty("--dot", ((zoom * frame.offsetWidth) / 1000) ** -0.55);
    frame.scrollTo(x * frame.scrollWidth - frame.clientWidth / 2, y * frame.scrollHeight - frame.clientHeight / 2);
  }

  let chosen;
  function choose(event) {
    const sheet = event.currentTarget.getBoundingClientRect();
    const distance = ({ at }) =>
      Math.hypot(sheet.left + at[0] * sheet.width - event.clientX, sheet.top + at[1] * sheet.height - event.clientY);
    const near = cities.filter((city) => city.at && distance(city) < REACH_PIXELS);
    const [city] = near.sort((a, b) => distance(a) - distance(b));
    if (!city) return;
    chosen = city.at;
    showCity(city);
  }

  document.addEventListener("cityshown", ({ detail: city }) => {
    for (const ring of rings) {
      ring.hidden = !city.at;
      if (city.at) [ring.style.left, ring.style.top] = city.at.map((share) => `${100 * share}%`);
    }
    const link = element("a", { href: "#city" }, city.title);
    byId("map-choice").replaceChildren("Choose a dot to look up its city.", ...(city.at ? [" Ringed: ", link] : []));
  });
  tabs.forEach((tab, index) => tab.addEventListener("click", () => view(index, zoom)));
  byId("zoom-in").addEventListener("click", () => {
    view(shown, zoom * 2, chosen);
    chosen = undefined;
  });
  byId("zoom-out").addEventListener("click", () => view(shown, zoom / 2));
  for (const frame of frames) frame.firstElementChild.addEventListener("click", choose);
  addEventListener("resize", () => view(shown, zoom));
  view(0, 1);
}

if (byId("map-tabs")) setUpMaps([...document.querySelectorAll(".map")]);

// Provides the drive and the zones that the trip and zone benchmarks share.
const { HOME, journey, moved } = require('../test/motion/journey');

/** Returns the fixes of 6 km laps through the polygons, at 15 m/s. */
function laps(seconds, interval = 1) {
  const fixes = journey({ from: moved(HOME, 1000, 270), interval });
  for (let second = 0; second < seconds; second++) fixes.go(1, 15, second * 0.9);
  // The JSON round trip gives objects like those from MQTT. V8 reads objects that were built by spreading more slowly.
  return JSON.parse(JSON.stringify(fixes));
}

/** Returns a grid of polygons that are 300 m across and 400 m apart. */
function polygons(count, vertices) {
  const side = Math.ceil(Math.sqrt(count));
  return Array.from({ length: count }, (_, index) => {
    const [north, east] = [Math.floor(index / side), index % side].map((place) => (place - (side - 1) / 2) * 400);
    const centre = moved(moved(HOME, north), east, 90);
    const ring = Array.from({ length: vertices }, (_, corner) => moved(centre, 150, (corner * 360) / vertices));
    return {
      name: `zone ${index}`,
      geometry: { type: 'Polygon', coordinates: [ring.map(({ lat, lon }) => [lon, lat])] },
    };
  });
}

module.exports = { laps, polygons };

// Writes the query parameters of Traccar's OsmAnd protocol. The http request node encodes them.
import { type Format, KNOTS_PER_METRE_PER_SECOND, roundCoordinate, roundCourse, scaled, withoutNulls } from './format';

export function traccarFormat(): Format {
  return {
    write({ unsent, topic }) {
      if (!unsent) return [];
      const { lat, lon, alt, speed, course, error, timestamp } = unsent;
      const payload = withoutNulls({
        id: topic,
        lat: roundCoordinate(lat),
        lon: roundCoordinate(lon),
        // With no date, the server uses its own time.
        timestamp: timestamp?.date == null ? null : Math.floor(timestamp.date / 1000),
        speed: scaled(speed, KNOTS_PER_METRE_PER_SECOND, 2),
        bearing: roundCourse(course, 2),
        altitude: scaled(alt, 1, 2),
        accuracy: scaled(error, 1, 2),
      });
      return [{ payload }];
    },
  };
}

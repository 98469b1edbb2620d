// Writes an OwnTracks `location` message. The protocol cannot say that there is no position.
import { ASSUMED_ERROR } from '../positions/reader/reader';
import type { Clock } from '../util/clock';
import { type Format, roundCourse, KMH_PER_METRE_PER_SECOND, roundCoordinate, scaled, withoutNulls } from './format';

export interface OwnTracksOptions {
  user: string;
}

/** Matches MQTT's separator and wildcards, the characters that a broker refuses, and the escape character itself. */
const UNSAFE_IN_LEVEL = /[/+#%\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu;

/** Makes a name into one level of an MQTT topic. Different names stay different. */
function topicLevel(name: string): string {
  return name.replace(UNSAFE_IN_LEVEL, (character) => {
    const hex = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
    return hex.length <= 2 ? `%${hex.padStart(2, '0')}` : `%u${hex.padStart(6, '0')}`;
  });
}

/** Returns the marker's label, which is the name's last two letters or digits. */
function trackerId(name: string): string {
  const characters = name.match(/[\p{L}\p{N}]/gu) ?? [];
  return characters.slice(-2).join('').padStart(2, '0');
}

export function ownTracksFormat({ user }: OwnTracksOptions, clock: Pick<Clock, 'now' | 'date'>): Format {
  const prefix = `owntracks/${topicLevel(user)}/`;
  return {
    write({ unsent, topic }) {
      if (!unsent) return [];
      const { lat, lon, alt, speed, course, error, timestamp, arrivedAt } = unsent;
      const payload = withoutNulls({
        _type: 'location',
        lat: roundCoordinate(lat),
        lon: roundCoordinate(lon),
        tst: Math.floor((timestamp?.date ?? clock.date() - (clock.now() - arrivedAt)) / 1000),
        // Home Assistant drops a location whose accuracy is missing or 0.
        acc: Math.max(1, Math.round(error ?? ASSUMED_ERROR)),
        alt: scaled(alt, 1, 0),
        vel: scaled(speed, KMH_PER_METRE_PER_SECOND, 0),
        cog: roundCourse(course, 0),
        tid: trackerId(topic),
      });
      // The apps retain their locations too, so that a phone that connects later sees its friends.
      return [{ topic: prefix + topicLevel(topic), retain: true, payload }];
    },
    // An empty retained message makes the broker and the apps forget the device.
    remove: (topic) => [{ topic: prefix + topicLevel(topic), retain: true, payload: '' }],
  };
}

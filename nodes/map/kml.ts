// Converts KML to GeoJSON for the zone import. It is part of the map bundle, so that togeojson is loaded on demand.
import { kml } from '@tmcw/togeojson';
import type { Feature, FeatureCollection, Geometry } from 'geojson';

/** Matches a longitude, a latitude and an optional height. */
const TUPLE = /^[-+\d.e]+,[-+\d.e]+(,[-+\d.e]*)?$/i;

/** Removes spaces round commas, because togeojson splits tuples at every space and drops what it cannot read. */
function tidyCoordinates(element: Element): string[] {
  const values = (element.textContent ?? '').split(',').map((value) => value.trim());
  element.textContent = values.join(',');
  return element.textContent.split(/\s+/).filter((tuple) => tuple !== '');
}

/** togeojson gives the bounds of an image overlay or a network link as a polygon, but those are not zones. */
function withoutBounds(feature: Feature<Geometry | null>): Feature<Geometry | null> {
  const { geometry, properties } = feature;
  // The id is left out, because Google Earth generates it and it would become the name of an unnamed zone.
  return { type: 'Feature', properties, geometry: properties?.['@geometry-type'] ? null : geometry };
}

/** Returns `null` if the XML is not well formed, or if a polygon has a corner that cannot be read. */
export function kmlToGeoJson(text: string): FeatureCollection<Geometry | null> | null {
  const xml = new DOMParser().parseFromString(text, 'text/xml');
  if (xml.querySelector('parsererror')) return null;
  for (const element of xml.querySelectorAll('coordinates')) {
    const tuples = tidyCoordinates(element);
    if (element.closest('Polygon') && !tuples.every((tuple) => TUPLE.test(tuple))) return null;
  }
  // togeojson takes a polygon's first ring as its outline.
  for (const outline of xml.querySelectorAll('outerBoundaryIs')) outline.parentElement?.prepend(outline);
  return { type: 'FeatureCollection', features: kml(xml).features.map(withoutBounds) };
}

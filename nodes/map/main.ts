// This is the entry point of resources/map.js, which the editor fetches when it first shows a map.
import 'leaflet/dist/leaflet.css';
import '@geoman-io/leaflet-geoman-free/dist/leaflet-geoman.css';
import './map.css';

export { FleetMap } from './fleet-map';
export { kmlToGeoJson } from './kml';
export { TrackMap } from './track-map';
export { ZoneMap } from './zone-map';

import L from 'leaflet';

// Other packages put their own Leaflet on the page. The build hands ours to Geoman, which expects a global.
L.noConflict();

export { L };

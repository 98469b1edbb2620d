import L from 'leaflet';

// Other packages put their own Leaflet on the page, so ours gives up the global `L`. The build injects ours into the
// drawing plugin Geoman, which expects that global.
L.noConflict();

export { L };

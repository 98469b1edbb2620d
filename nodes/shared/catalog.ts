/** Where Node-RED keeps our texts: the package, and the name of its entry file. */
export const CATALOG = 'node-red-contrib-geos/geos';

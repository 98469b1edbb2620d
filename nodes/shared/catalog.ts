/** Node-RED keeps our texts in this namespace, which is the package name and the name of its entry file. */
export const CATALOG = 'node-red-contrib-geos/geos';

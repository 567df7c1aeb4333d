// Package model holds the JSON of the service-based interface, a file per API,
// and the URIs under which the router is called.
//
// Types and fields carry the specifications' names and are narrow: they have
// what NAS transport needs, and decoding ignores the rest. A zero field is left
// out unless the schema requires it. Decoding checks nothing beyond JSON's own
// types; the conversions to values of packages nas and nf do.
package model

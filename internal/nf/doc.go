// Package nf says what a network function is and serves, and what the router
// and an NF ask of each other. It knows nothing of HTTP or JSON: the packages
// below internal/sbi put these values on the wire.
package nf

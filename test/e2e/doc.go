// Package e2e tests whole procedures over real sockets: simulated UEs on one
// side of the service, simulated NFs on the other, and each of the two stores.
package e2e

// Package security is NAS security as both ends need it: the key hierarchy of TS 33.501 annex A,
// the algorithms of annex D, the protection of messages of TS 24.501 4.4, and Milenage.
//
// It works on octets, and has no I/O, clock or randomness. Only 3GPP access is covered.
package security

// Package nrf knows where the other network functions of a 5G core
// are, and speaks to the NRF (TS 29.510) if there is one.
//
// # Directory
//
// The [Directory] lists the configured NFs, then the discovered ones. A type is
// discovered when it is first needed, and from then on refreshed in the
// background. The NRF is asked by type alone, since NRFs disagree on what the
// other filters mean. While it is away, its last answer is served.
//
// The directory is also the guard of the SBI client: a URI from a peer is
// followed only to an address of an NF that it knows.
//
// # Registration
//
// All replicas register the same profile and send heartbeats for it. None ever
// deregisters, since it cannot know that it is the last. An NGAP node that runs
// alone leaves that to them, with [Options.DiscoverOnly].
//
// # Tokens
//
// Access tokens are fetched per NF type and service, and renewed before they
// expire, so that a call seldom waits for one.
package nrf

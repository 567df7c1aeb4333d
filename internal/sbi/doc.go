// Package sbi is the transport of the 5G service-based interface (TS 29.500):
// HTTP/2, multipart bodies, problem documents and access tokens. It knows
// nothing of NAS or UEs.
//
// # Bodies
//
// [Body.Append] writes the one multipart form that both free5GC and Open5GS
// read. [ParseBody] reads whatever they and RFC 2046 may write, within
// [MaxBodySize], [MaxParts] and [MaxJSONDepth], without copying.
//
// # Client
//
// [Client.Do] checks every URL, redirects included, before a connection or a
// token goes to it. It never repeats a request that the peer may have acted on.
// An error that matches [ErrNotSent] promises that the peer did not act; any
// other error promises nothing. Each origin has its own breaker and its own
// bound on requests in flight, so an NF that hangs delays no other.
//
// # Server
//
// [NewServer] sets the limits of a listener. [ReadBody] and the Write functions
// serve its handlers, and [TokenVerifier] guards them.
package sbi

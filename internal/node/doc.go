// Package node is the NGAP node: it serves gNBs on N2, runs 5GMM and NAS
// security, and is a client of the router's public API.
//
// Deciding is left to two pure machines, gmm and connection. This package does
// what they decide:
//
//	association, gnbs, ng_setup, dispatch, overload   RAN nodes, and who gets a PDU
//	ue, ue_*                                          one UE's events in order
//	events, paging, callback                          what the router and the UDM start
//	idle, recovery                                    UEs without a connection here
//	observer, metrics, trace                          refusals and steps
//
// # Order
//
// Each N2 connection has a queue, whose jobs run one at a time and hold a
// goroutine only while they do. A job waits for the store, the AUSF, the UDM,
// and for what a procedure needs of the router. It never waits for an uplink's
// result, which may itself be waiting for the RAN's next message.
//
// A UE can have several connections. The one that last wrote its record serves
// it; the others' writes fail, and they let go. Within a node, a job that writes
// a record also takes the UE's lock until it ends, so that the router hears of
// changes in the order in which they were stored.
package node

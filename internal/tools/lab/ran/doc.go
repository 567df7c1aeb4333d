// Package ran simulates all that is on the router's gRPC side: a [Node], which is
// an NGAP node with its gNBs, and the [UE]s that it serves. It uses only package
// client, as a real node would.
//
// A UE answers the network by itself: it sets up and releases resources, completes
// commands, re-establishes after cause #39, answers challenges, positioning and
// paging, and acknowledges SMS, policies and containers. Its methods are the
// procedures that it begins; each returns when its last message has been sent.
//
// There is no radio, security or registration signalling, and there are no NAS
// timers: the caller's context bounds each wait. All methods are safe for
// concurrent use.
package ran

// Package telemetry turns what the relay does into logs, Prometheus metrics,
// call flows and OpenTelemetry spans. Each is a [relay.Observer]; [Observers]
// joins them.
//
// No text from a UE or a peer becomes a metric label: a DNN, slice or NF that
// the configuration does not name is counted as "other".
package telemetry

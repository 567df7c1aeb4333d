// Package telemetry turns what the relay does into logs, Prometheus metrics,
// call flows and OpenTelemetry spans. Each is a [relay.Observer]; [Observers]
// joins them.
//
// No text from a UE becomes a metric label. Beyond what the configuration names,
// discovered SMFs and subscribed DNNs and slices have labels, up to a cap; the
// rest is counted as "other".
package telemetry

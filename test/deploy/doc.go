// Package deploy tests the image, the Helm chart, compose.yaml, the dashboard
// and the alerts.
//
// No kubelet and no Docker engine take part. A real API server judges the
// chart's objects, and each container's command line runs as a local process,
// with its files in a temporary folder and its addresses moved to loopback.
package deploy

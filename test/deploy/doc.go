// Package deploy tests the image, the Helm chart, compose.yaml, the dashboard
// and the alerts.
//
// No kubelet and no Docker engine run on this machine. A real API server judges
// the chart's objects, and each container's command line runs as a local process,
// with its files in a temporary folder and its addresses moved to loopback.
//
// The files with the build tag kubelet are `make kubelet`, which gives that API
// server a real node, in a QEMU guest.
package deploy

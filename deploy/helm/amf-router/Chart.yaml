apiVersion: v2
name: amf-router
description: A 5G AMF, or its NAS transport part alone, with a Redis of its own and optional simulators
type: application
version: 0.3.0
# The tag that `make image` gives.
appVersion: dev
kubeVersion: ">=1.27.0-0"
keywords: [5g, amf, nas, ngap]

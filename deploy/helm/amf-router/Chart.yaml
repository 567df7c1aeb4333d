apiVersion: v2
name: amf-router
description: The NAS transport part of a 5G AMF, with a Redis of its own and optional simulators
type: application
version: 0.1.0
# The tag that `make image` gives.
appVersion: dev
kubeVersion: ">=1.27.0-0"
keywords: [5g, amf, nas]

apiVersion: v2
name: countersign
description: Decides whether a change may merge, and says why.
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.27.0-0"

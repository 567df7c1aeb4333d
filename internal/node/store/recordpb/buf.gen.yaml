version: v2
inputs:
  - proto_file: internal/node/store/recordpb/record.proto
plugins:
  - local: [go, tool, protoc-gen-go]
    out: .
    opt: module=github.com/amf-router/amf-router

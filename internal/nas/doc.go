// Package nas reads and writes 5GMM messages. Clause numbers are those of 3GPP
// TS 24.501, Release 18.
//
// [Decode] and [Encode] serve every message. Those of the 5GMM procedures have a
// field for each IE that an AMF on 3GPP access needs, and skip the others. The
// messages of NAS transport (UL NAS TRANSPORT, DL NAS TRANSPORT, CONTROL PLANE
// SERVICE REQUEST) are complete, keep warnings, and have functions of their own
// that spare allocations.
//
// A router calls [AppendPayloads], which turns any uplink into the payloads
// to route and applies clause 7. The Decode functions show one message as it is.
//
// # Decoding
//
// No input panics, and work and memory are proportional to its length.
// Decoded octet strings alias the input, which is never written to. An ordinary
// uplink costs no allocation but its DNN.
//
// Known IEs may come in any order, and the first of a repeated IE counts
// (7.6.3). An unknown IE is skipped by the shape that its IEI implies (7.6.1),
// unless it is one that must be understood (7.5.1). A malformed optional IE is
// absent (7.7.1). Whatever is skipped leaves a warning, up to [MaxWarnings]; text
// from the UE is quoted there. A fault that makes a message unusable is a
// [*ProtocolError].
//
// # Encoding
//
// IEs are written in the order of the message's table. Encode and AppendTo
// require a message for which Validate returns nil; decoding their result gives
// the same fields again.
//
// # Security
//
// The package holds no keys and works on plain messages. [Unprotect] lets a tool
// look inside a message that is not really ciphered; it verifies nothing.
package nas

// Package capture finds the NGAP PDUs and NAS messages in a packet capture of the N2 interface.
//
// It reads pcap and pcapng, also gzipped, in one pass. Frames may be Ethernet
// (with VLAN tags), Linux cooked, loopback or raw IP, carrying SCTP over IPv4 or IPv6,
// also inside VXLAN, Geneve, GRE or IP; or bare NGAP, as link type 152 or as exported PDUs.
// Other traffic is passed over. IP and SCTP fragments are put together, and an
// SCTP chunk that is retransmitted or captured twice, as on both sides of a NAT, counts once.
//
// It tells which UE's connection each PDU belongs to, and where that UE is.
// It verifies no checksum and no MAC.
//
// No input panics, and memory does not grow with the capture: every table
// forgets its oldest entries at a fixed size. What had to be left out is counted
// in [Stats].
package capture

// Package capture finds the NAS messages in a packet capture of the N2 interface.
//
// It reads pcap and pcapng, also gzipped, in one pass. Frames may be Ethernet
// (with VLAN tags or inside VXLAN), Linux cooked, loopback or raw IP, carrying
// SCTP over IPv4 or IPv6; or bare NGAP, as link type 152 or as exported PDUs.
// Other traffic is passed over. IP and SCTP fragments are put together, and an
// SCTP chunk that is retransmitted or captured twice counts once.
//
// Of NGAP (TS 38.413) it reports only what leads to a NAS PDU, to the UE that it
// belongs to, and to that UE's tracking area. It verifies no checksum and no MAC.
//
// No input panics, and memory does not grow with the capture: every table
// forgets its oldest entries at a fixed size. What had to be left out is counted
// in [Stats].
package capture

package remote

import (
	"encoding/hex"
	"io"
	"net/netip"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/capture"
)

// The two ends in a trace's pcap, from the addresses for documentation (RFC 5737).
var (
	pcapUE     = netip.MustParseAddrPort("192.0.2.1:0")
	pcapRouter = netip.MustParseAddrPort("192.0.2.2:0")
)

// WritePcap writes the NAS messages that steps have kept of the UE's signalling, and counts them.
func WritePcap(w io.Writer, steps []uectx.Step) (written int, err error) {
	file, err := capture.NewWriter(w)
	if err != nil {
		return 0, err
	}
	for _, step := range steps {
		octets, _ := hex.DecodeString(step.Octets)
		_, isSM := nas.ReadSMHeader(octets)
		_, notMM := nas.MessageTypeOf(octets)
		if step.From != uectx.PartyUE && step.To != uectx.PartyUE || !isSM && notMM != nil {
			continue
		}
		p := capture.Packet{Time: step.At, Dissector: capture.NAS, From: pcapUE, To: pcapRouter, Octets: octets}
		if step.To == uectx.PartyUE {
			p.From, p.To = p.To, p.From
		}
		if err := file.Write(p); err != nil {
			return written, err
		}
		written++
	}
	return written, nil
}

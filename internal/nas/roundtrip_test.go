package nas_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
)

// generator makes valid messages in which each optional IE is as often absent as not.
type generator struct{ *rand.Rand }

func newGenerator() generator { return generator{rand.New(rand.NewPCG(24, 501))} }

func (g generator) flip() bool { return g.IntN(2) == 0 }

func (g generator) octets(most int) []byte {
	b := make([]byte, 1+g.IntN(most))
	for i := range b {
		b[i] = byte(g.Uint32())
	}
	return b
}

func (g generator) slice() nas.SNSSAI {
	if g.flip() {
		return slice(uint8(g.Uint32()))
	}
	return slice(uint8(g.Uint32()), g.Uint32())
}

func (g generator) slices() (serving, mapped nas.SNSSAI) {
	if g.flip() {
		serving = g.slice()
		if g.flip() {
			mapped = g.slice()
		}
	}
	return serving, mapped
}

func (g generator) dnn() nas.DNN {
	const alphabet = "abcXYZ019_"
	labels := make([]string, g.IntN(4))
	for i := range labels {
		for _, b := range g.octets(32) {
			labels[i] += string(alphabet[int(b)%len(alphabet)])
		}
	}
	return nas.DNN(strings.Join(labels, "."))
}

func (g generator) uplinkEntry() ul {
	m := ul{
		PayloadContainerType: nas.PayloadContainerType(g.IntN(15)), Payload: g.octets(300),
		RequestType: nas.RequestType(g.IntN(7)), DNN: g.dnn(), MAUpgradeAllowed: g.flip(), DDX: nas.DDX(g.IntN(3)),
	}
	m.SNSSAI, m.MappedSNSSAI = g.slices()
	if g.flip() {
		m.PDUSessionID, m.HasPDUSessionID = nas.PDUSessionID(g.Uint32()), true
	}
	if g.flip() {
		m.OldPDUSessionID, m.HasOldPDUSessionID = nas.PDUSessionID(g.Uint32()), true
	}
	if g.flip() {
		m.AdditionalInformation = g.octets(nas.MaxAdditionalInformationLength)
	}
	return m
}

func (g generator) downlinkEntry() dl {
	u := g.uplinkEntry()
	m := dl{
		PayloadContainerType: u.PayloadContainerType, Payload: u.Payload,
		PDUSessionID: u.PDUSessionID, HasPDUSessionID: u.HasPDUSessionID, AdditionalInformation: u.AdditionalInformation,
	}
	if g.flip() {
		m.Cause = nas.Cause(g.Uint32())
	}
	if g.flip() {
		m.BackOff, m.HasBackOff = nas.GPRSTimer3(g.Uint32()), true
	}
	return m
}

const rounds = 300

func TestUplinksSurviveARoundTrip(t *testing.T) {
	g := newGenerator()
	for range rounds {
		m := g.uplinkEntry()
		m.AlternativeSNSSAI, m.MappedAlternativeSNSSAI = g.slices()
		m.PathSwitching, m.PRU = g.flip(), g.flip()
		requireError(t, m.Validate(), "")

		got, err := nas.DecodeULNASTransport(m.Encode())
		requireError(t, err, "")
		requireEqual(t, got, m)

		payloads, err := nas.AppendPayloads(nil, m.Encode())
		requireError(t, err, "")
		requireEqual(t, payloads, m.AppendPayloads(nil))
	}
}

func TestDownlinksSurviveARoundTrip(t *testing.T) {
	g := newGenerator()
	for range rounds {
		m := g.downlinkEntry()
		if g.flip() {
			m.LowerBound, m.HasLowerBound = nas.GPRSTimer3(g.Uint32()), true
		}
		got, err := nas.DecodeDLNASTransport(m.AppendTo([]byte{0xff})[1:])
		requireError(t, err, "")
		requireEqual(t, got, m)
	}
}

func TestEntriesSurviveARoundTrip(t *testing.T) {
	g := newGenerator()
	for range rounds / 5 {
		var uplinks []ul
		var downlinks []dl
		for range 1 + g.IntN(5) {
			uplinks, downlinks = append(uplinks, g.uplinkEntry()), append(downlinks, g.downlinkEntry())
		}

		uplink, err := nas.CombineUplinks(uplinks)
		requireError(t, err, "")
		gotUplinks, err := uplink.Entries()
		requireError(t, err, "")
		requireEqual(t, gotUplinks, uplinks)

		downlink, err := nas.CombineDownlinks(downlinks)
		requireError(t, err, "")
		gotDownlinks, err := downlink.Entries()
		requireError(t, err, "")
		requireEqual(t, gotDownlinks, downlinks)
	}
}

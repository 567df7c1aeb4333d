package capture_test

import (
	"math"
	"slices"
	"testing"

	"github.com/amf-router/amf-router/internal/tools/capture"
)

type transportCase struct {
	name    string
	packets [][]byte
	want    []int         // the sizes of the user data that comes out
	stats   capture.Stats // but for frames and NGAP messages
}

func transportCases() []transportCase {
	a, b, big := uplinkNAS(1, 1, data(1)), uplinkNAS(1, 1, data(2)), uplinkNAS(1, 1, data(200))
	parts := func(tsn uint32) (head, body, tail []byte) {
		return gnb1.packet(chunk(beginning, tsn, big[:81])), gnb1.packet(chunk(middle, tsn+1, big[81:150])), gnb1.packet(chunk(ending, tsn+2, big[150:]))
	}
	head, body, tail := parts(10)
	wrapHead, wrapBody, wrapTail := parts(math.MaxUint32)
	one, bundle := gnb1.packet(chunk(whole, 1, a)), gnb1.packet(sack, chunk(whole, 1, a), chunk(whole, 2, b))
	secondHome := between("198.51.100.1:9487", "198.51.100.100:38412", gnb1.tag)
	sctp := gnb1.sctp(chunk(whole, 1, big))
	n := len(sctp)
	type packets = [][]byte

	return []transportCase{
		{"bundled", packets{bundle}, []int{1, 2}, capture.Stats{}},
		{"retransmitted in a bundle", packets{one, bundle}, []int{1, 2}, capture.Stats{Retransmissions: 1}},
		{"retransmitted on another path", packets{one, secondHome.packet(chunk(whole, 1, a))}, []int{1}, capture.Stats{Retransmissions: 1}},
		{"repeated by the UE", packets{one, gnb1.packet(chunk(whole, 2, a))}, []int{1, 1}, capture.Stats{}},
		{"one TSN in two associations", packets{one, gnb2.packet(chunk(whole, 1, a))}, []int{1, 1}, capture.Stats{}},
		{"one TSN for all", packets{one, gnb1.packet(chunk(whole, 1, b))}, []int{1, 2}, capture.Stats{}},
		{"fragments", packets{head, body, one, tail}, []int{1, 200}, capture.Stats{}},
		{"fragments out of order", packets{tail, head, body}, []int{200}, capture.Stats{}},
		{"fragments twice", packets{head, head, body, tail, tail}, []int{200}, capture.Stats{Retransmissions: 2}},
		{"fragments as the TSN wraps", packets{wrapHead, wrapBody, wrapTail}, []int{200}, capture.Stats{}},
		{"fragment lost", packets{head, tail, one}, []int{1}, capture.Stats{LooseFragments: 2}},
		{"snapshot length", packets{bundle[:len(bundle)-9]}, []int{1}, capture.Stats{CutChunks: 1}},
		{"chunk of length 0", packets{gnb1.packet(chunk(whole, 1, a), hex("00030000"))}, []int{1}, capture.Stats{}},
		{"malformed NGAP", packets{gnb1.packet(chunk(whole, 2, b[:20])), one}, []int{1}, capture.Stats{Malformed: 1}},
		{"IPv4 fragments", packets{gnb1.fragment(sctp, 160, n), gnb1.fragment(sctp, 0, 80), gnb1.fragment(sctp, 0, 80), gnb1.fragment(sctp, 80, 160)}, []int{200}, capture.Stats{}},
		{"IPv6 fragments", packets{gnb6.fragment(sctp, 0, 80), gnb6.fragment(sctp, 80, n)}, []int{200}, capture.Stats{}},
		{"IP fragments captured twice", packets{gnb1.fragment(sctp, 0, 80), gnb1.fragment(sctp, 0, 80), gnb1.fragment(sctp, 80, n), gnb1.fragment(sctp, 80, n)}, []int{200}, capture.Stats{}},
		{"IP fragment lost", packets{gnb1.fragment(sctp, 0, 80), gnb1.fragment(sctp, 160, n), one}, []int{1}, capture.Stats{LooseFragments: 2}},
	}
}

func TestTransport(t *testing.T) {
	for _, c := range transportCases() {
		t.Run(c.name, func(t *testing.T) {
			var want [][]byte
			for _, size := range c.want {
				want = append(want, data(size))
			}
			got := read(t, rawIP(t, c.packets...))
			requireEqual(t, each(got, nasOf), want)
			c.stats.Frames, c.stats.NGAPMessages = len(c.packets), len(want)
			requireEqual(t, got.stats, c.stats)
		})
	}
}

// On a Kubernetes node, "tcpdump -i any" shows each packet before and after a NodePort's NAT.
func TestBothSidesOfANAT(t *testing.T) {
	outside, inside := between("192.0.2.1:9487", "192.0.2.50:31412", 7), between("10.244.0.1:20111", "10.244.0.9:38412", 7)
	up, down := chunk(whole, 1, uplinkNAS(1, 1, data(1))), chunk(whole, 1, downlinkNAS(1, 1, data(2)))
	uplink := [][]byte{outside.packet(up), inside.packet(up)}
	downlink := [][]byte{inside.back().packet(down), outside.back().packet(down)}
	for _, packets := range [][][]byte{slices.Concat(uplink, downlink), slices.Concat(downlink, uplink)} {
		got := read(t, rawIP(t, packets...))
		requireEqual(t, each(got, func(m capture.Message) capture.UE { return m.UE }), []capture.UE{1, 1})
		requireEqual(t, got.stats.Retransmissions, 2)
	}
}

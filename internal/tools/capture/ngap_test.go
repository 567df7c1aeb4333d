package capture_test

import (
	"fmt"
	"testing"

	"github.com/amf-router/amf-router/internal/tools/capture"
)

// everyCarrier returns NGAP messages with user data of 1 to 9 octets, then of 20000.
func everyCarrier() [][]byte {
	transfer, extension := open(hex("000000")), join(u16(0), ie(60000, hex("00")))
	return [][]byte{
		ngapPDU(15, ranID(1), nasPDU(data(1)), inLTECell(9)),
		downlinkNAS(1, 1, data(2)),
		ngapPDU(14, amfID(1), ranID(1), ie(71, hex("00 40 05"), open(data(3)), hex("0020"), transfer), nasPDU(data(4))),
		ngapPDU(29, amfID(1), ranID(1), ie(74, hex("02"),
			hex("60 05"), open(data(5)), hex("6020 00000a"), extension, transfer, extension,
			hex("00 06"), hex("0020"), transfer,
			hex("40 07"), open(data(6)), hex("4020 00000a"), transfer)),
		ngapPDU(26, amfID(1), ranID(1), ie(64, hex("01 60 05"), open(data(7)), transfer, extension, hex("40 06"), open(data(8)), transfer)),
		ngapPDU(28, amfID(1), ranID(1), nasPDU(data(9)), ie(79, hex("00 00 05"), open(hex("10")))),
		ngapPDU(46, amfID(1), ranID(1), nasPDU(data(20000)), behindN3IWF()),
	}
}

func TestEveryCarrierOfNAS(t *testing.T) {
	notDelivered := ngapPDU(19, amfID(1), ranID(1), nasPDU(data(2)))
	response := join(hex("20 1d 00"), open(join(hex("00 0002"), amfID(1), ranID(1))))
	got := read(t, bare(t, append(everyCarrier(), notDelivered, response)...))

	var want [][]byte
	for _, size := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 20000} {
		want = append(want, data(size))
	}
	requireEqual(t, each(got, nasOf), want)
	requireEqual(t, got.stats, capture.Stats{Frames: 9, NGAPMessages: 9})

	where := each(got, func(m capture.Message) string { return fmt.Sprint(m.UE, m.Direction, m.Access, m.HasTAC, m.TAC) })
	requireEqual(t, where[0], "1 uplink 3gpp true 9")
	for _, downlink := range where[1:9] {
		requireEqual(t, downlink, "1 downlink 3gpp true 9")
	}
	requireEqual(t, where[9], "1 uplink non-3gpp false 0")
}

func TestWhichUE(t *testing.T) {
	type step struct {
		route route
		pdu   []byte
	}
	up := func(r route, amf byte, ran uint32) step { return step{r, uplinkNAS(amf, ran, data(1))} }
	down := func(r route, message string) step { return step{r.back(), downlinkNAS(1, 1, protect(hex(message)))} }
	const guti = "77000b f2 00f110 cafe00 c0000001"
	returning := step{gnb2, initialUE(8, sTMSI("c0000001"))}

	for _, c := range []struct {
		name  string
		steps []step
		want  []capture.UE
	}{
		{"both directions", []step{{gnb1, initialUE(1)}, down(gnb1, "7e005b01"), up(gnb1, 1, 1)}, []capture.UE{1, 1, 1}},
		{"two in a cell", []step{up(gnb1, 1, 1), up(gnb1, 2, 2), up(gnb1, 1, 1)}, []capture.UE{1, 2, 1}},
		{"the same IDs at two gNBs", []step{up(gnb1, 1, 1), up(gnb2, 1, 1), up(gnb1, 1, 1)}, []capture.UE{1, 2, 1}},
		{"a second home", []step{up(gnb1, 1, 1), up(between("198.51.100.1:9487", "198.51.100.100:38412", gnb1.tag), 1, 1)}, []capture.UE{1, 1}},
		{"RAN ID used again", []step{up(gnb1, 1, 1), {gnb1, initialUE(1)}, up(gnb1, 1, 1)}, []capture.UE{1, 2, 2}},
		{"RAN ID used again, unannounced", []step{up(gnb1, 1, 1), up(gnb1, 2, 1)}, []capture.UE{1, 2}},
		{"Xn handover", []step{up(gnb1, 1, 1), {gnb2, ngapPDU(25, ranID(8), ie(100, hex("0001")), inNRCell(8))}, up(gnb2, 2, 8)}, []capture.UE{1, 1}},
		{"N2 handover", []step{up(gnb1, 1, 1), {gnb2, ngapPDU(11, amfID(1), ranID(8), inNRCell(8))}, up(gnb2, 1, 8)}, []capture.UE{1, 1}},
		{"idle after a registration", []step{down(gnb1, "7e0042 0101"+guti), returning, up(gnb2, 2, 8)}, []capture.UE{1, 1, 1}},
		{"idle after a new GUTI", []step{down(gnb1, "7e0054 d1"+guti), returning}, []capture.UE{1, 1}},
		{"idle twice", []step{{gnb1, initialUE(1, sTMSI("c0000001"))}, {gnb1, initialUE(2, sTMSI("c0000002"))}, returning}, []capture.UE{1, 2, 1}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var packets [][]byte
			for tsn, s := range c.steps {
				packets = append(packets, s.route.packet(chunk(whole, uint32(tsn), s.pdu)))
			}
			requireEqual(t, each(read(t, rawIP(t, packets...)), func(m capture.Message) capture.UE { return m.UE }), c.want)
		})
	}
}

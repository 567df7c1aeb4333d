package capture_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"github.com/gopacket/gopacket/layers"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/capture"
)

// result is all that a reader gave.
type result struct {
	messages []capture.Message
	stats    capture.Stats
	end      error
}

func tryToRead(file io.Reader) (got result) {
	r, err := capture.NewReader(file)
	for err == nil {
		var m capture.Message
		if m, err = r.Next(); err == nil {
			got.messages = append(got.messages, m)
		}
		got.stats = r.Stats()
	}
	got.end = err
	return got
}

func read(t testing.TB, file []byte) result {
	t.Helper()
	got := tryToRead(bytes.NewReader(file))
	if !errors.Is(got.end, io.EOF) {
		t.Fatalf("the capture ended with: %v", got.end)
	}
	return got
}

func each[T any](got result, field func(capture.Message) T) (values []T) {
	for _, m := range got.messages {
		values = append(values, field(m))
	}
	return values
}

func nasOf(m capture.Message) []byte { return m.NAS }

func requireEqual[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("(-want +got):\n%s", diff)
	}
}

// everyForm returns captures that each hold the same message, in frame 1.
func everyForm(t testing.TB) map[string][]byte {
	pdu := uplinkNAS(3, 0x01020304, protect(data(2)))
	v4, v6 := gnb1.packet(chunk(whole, 1, pdu)), gnb6.packet(chunk(whole, 1, pdu))
	overUDP := func(port int, header string) []byte {
		payload := join(hex(header), ethernet("0800", v4))
		return join(u16(50000), u16(port), u16(8+len(payload)), u16(0), payload)
	}
	const vxlan, geneve = "08000000 00000100", "02006558 00000100 01028001 00010002"
	options := join(hex("3c00 010400000000 8400 010400000000"), gnb6.sctp(chunk(whole, 1, pdu)))

	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, err := w.Write(pcapng(t, layers.LinkTypeRaw, v4))
	testenv.Must(t, errors.Join(err, w.Close()))

	return map[string][]byte{
		"Ethernet":        pcap(t, layers.LinkTypeEthernet, ethernet("0800", join(v4, hex("00000020")))),
		"pcapng, IPv6":    pcapng(t, layers.LinkTypeEthernet, ethernet("86dd", v6)),
		"VLAN":            pcap(t, layers.LinkTypeEthernet, ethernet("8100 0001 0800", v4)),
		"two VLANs":       pcap(t, layers.LinkTypeEthernet, ethernet("88a8 0001 8100 0002 86dd", v6)),
		"VXLAN":           rawIP(t, gnb2.ip(17, 0, overUDP(4789, vxlan))),
		"VXLAN on 8472":   rawIP(t, gnb2.ip(17, 0, overUDP(8472, vxlan))),
		"VXLAN over IPv6": rawIP(t, gnb6.ip(17, 0, overUDP(8472, vxlan))),
		"Geneve":          rawIP(t, gnb2.ip(17, 0, overUDP(6081, geneve))),
		"IP in IP":        rawIP(t, gnb2.ip(4, 0, v4)),
		"IPv6 in IP":      rawIP(t, gnb2.ip(41, 0, v6)),
		"GRE":             rawIP(t, gnb2.ip(47, 0, join(hex("0000 0800"), v4))),
		"GRE with a key":  rawIP(t, gnb2.ip(47, 0, join(hex("2000 6558 00000007"), ethernet("0800", v4)))),
		"ERSPAN":          rawIP(t, gnb2.ip(47, 0, join(hex("1000 88be 00000001 10000001 00000000"), ethernet("0800", v4)))),
		"SLL":             pcap(t, layers.LinkTypeLinuxSLL, join(hex("0000 0304 0006 0000000000000000 0800"), v4)),
		"SLL2":            pcap(t, layers.LinkTypeLinuxSLL2, join(hex("86dd 0000 00000001 0001 00 06 0200000000010000"), v6)),
		"SLL2, loopback":  pcap(t, layers.LinkTypeLinuxSLL2, join(hex("0800 0000 00000001 0304 00 06 0000000000000000"), v4)),
		"SLL2, tunnel":    pcap(t, layers.LinkTypeLinuxSLL2, join(hex("0800 0000 00000001 fffe 00 00 0000000000000000"), v4)),
		"BSD loopback":    pcap(t, layers.LinkTypeNull, join(hex("02000000"), v4)),
		"macOS loopback":  pcap(t, layers.LinkTypeNull, join(hex("1e000000"), v6)),
		"raw IPv6":        pcap(t, layers.LinkTypeIPv6, v6),
		"IPv6 options":    rawIP(t, gnb6.ip(0, 0, options)),
		"gzip":            zipped.Bytes(),
		"PPID 0":          rawIP(t, gnb1.packet(chunkOf(0, whole, 1, pdu))),
		"another port":    rawIP(t, between("192.0.2.1:1000", "192.0.2.100:2000", 1).packet(chunk(whole, 1, pdu))),
		"link type 152":   bare(t, pdu),
		"exported":        pcapng(t, 252, join(hex("000c 0004 6e676170 0000 0000"), pdu)),
		"exported, named": pcap(t, 252, join(hex("000c 0008 6e67617000000000 0014 0004 c0000201 0019 0004 0000250f 0000 0000"), pdu)),
	}
}

func TestEveryForm(t *testing.T) {
	for name, file := range everyForm(t) {
		t.Run(name, func(t *testing.T) {
			got := read(t, file)
			requireEqual(t, got.messages, []capture.Message{{
				Frame: 1, Time: captureTime, Direction: capture.Uplink,
				UE: 1, RANUENGAPID: 0x01020304, AMFUENGAPID: 3, TAC: 7, HasTAC: true, NAS: data(2),
			}})
			requireEqual(t, got.stats, capture.Stats{Frames: 1, NGAPMessages: 1})
		})
	}
}

func TestSectionsOfDifferentLinkTypes(t *testing.T) {
	got := read(t, join(
		pcapng(t, layers.LinkTypePPP, hex("ff03")),
		pcapng(t, 152, uplinkNAS(1, 1, data(1))),
		pcapng(t, layers.LinkTypeRaw, gnb1.packet(chunk(whole, 1, uplinkNAS(1, 1, data(2))))),
	))
	requireEqual(t, each(got, func(m capture.Message) int { return m.Frame }), []int{2, 3})
	requireEqual(t, got.stats.Warnings(), []string{"skipped frames of the unsupported link type 9: 1"})
}

func TestCiphered(t *testing.T) {
	got := read(t, bare(t, uplinkNAS(1, 1, protect(hex("9c41d377"))), uplinkNAS(1, 1, hex("0741"))))
	requireEqual(t, each(got, nasOf), [][]byte{nil, hex("0741")})
	requireEqual(t, each(got, func(m capture.Message) bool { return m.Ciphered }), []bool{true, false})
	requireEqual(t, got.stats.Ciphered, 1)
}

func TestCutShortAnywhere(t *testing.T) {
	first, second := uplinkNAS(1, 1, data(1)), uplinkNAS(1, 1, data(2))
	for _, write := range []func(testing.TB, layers.LinkType, ...[]byte) []byte{pcap, pcapng} {
		file := write(t, 152, first, second)
		for n := len(write(t, 152, first)) + 1; n < len(file); n++ {
			got := tryToRead(bytes.NewReader(file[:n]))
			requireEqual(t, each(got, nasOf), [][]byte{data(1)})
			if _, ok := errors.AsType[*capture.TruncatedError](got.end); !ok || got.end.Error() != "the capture is cut short after frame 1" {
				t.Fatalf("cut at %d of %d: ended with %v", n, len(file), got.end)
			}
		}
	}
}

func TestDamagedLengthIsNotBelieved(t *testing.T) {
	file := join(bare(t, uplinkNAS(1, 1, data(1))), hex("0000000000000000 ffffff7f ffffff7f"), make([]byte, capture.MaxRecordSize+1<<20))
	copy(file[16:], hex("ffffff7f")) // the snapshot length
	got := tryToRead(bytes.NewReader(file))
	requireEqual(t, len(got.messages), 1)
	requireEqual(t, got.end.Error(), "the capture cannot be read beyond frame 1: a record is larger than 16 MiB")
}

func TestUnusableFiles(t *testing.T) {
	s1ap := between("192.0.2.1:36412", "192.0.2.100:36412", 1).packet(chunkOf(18, whole, 1, uplinkNAS(1, 1, data(1))))
	for _, c := range []struct {
		name  string
		file  []byte
		want  error
		words string
	}{
		{"empty", nil, capture.ErrNotCapture, "0 octets"},
		{"text", []byte("\x1b[0m7e0067"), capture.ErrNotCapture, `"\x1b[0m"`},
		{"half a header", bare(t)[:10], capture.ErrNotCapture, "cut short"},
		{"half a gzip header", hex("1f8b"), capture.ErrNotCapture, "EOF"},
		{"no frames", bare(t), capture.ErrNoNGAP, "frames read: 0"},
		{"other traffic", rawIP(t, gnb1.ip(6, 0, make([]byte, 20)), s1ap, gnb1.packet(sack)), capture.ErrNoNGAP, "frames read: 3"},
		{"other exported PDUs", pcap(t, 252, hex("000c 0004 66316170 0000 0000 00")), capture.ErrNoNGAP, "38412"},
		{"another use of 152", bare(t, hex("deadbeef")), capture.ErrNoNGAP, "malformed"},
		{"Wi-Fi", pcap(t, layers.LinkTypeIEEE802_11, hex("00")), capture.ErrNoNGAP, "link type 105"},
		{"cut before any NGAP", bare(t, hex("0000"))[:30], capture.ErrNoNGAP, "cut short"},
	} {
		if end := tryToRead(bytes.NewReader(c.file)).end; !errors.Is(end, c.want) || !strings.Contains(end.Error(), c.words) {
			t.Errorf("%s: got %v, want %v and %q", c.name, end, c.want, c.words)
		}
	}
}

func TestReadErrorsAreKept(t *testing.T) {
	broken := errors.New("input/output error")
	for _, before := range [][]byte{nil, bare(t, uplinkNAS(1, 1, data(1)))} {
		if end := tryToRead(io.MultiReader(bytes.NewReader(before), iotest.ErrReader(broken))).end; !errors.Is(end, broken) {
			t.Errorf("after %d octets: got %v", len(before), end)
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, file := range everyForm(f) {
		f.Add(file)
	}
	for _, c := range transportCases() {
		f.Add(rawIP(f, c.packets...))
	}
	f.Add(bare(f, everyCarrier()[:6]...))
	f.Fuzz(checkInvariants)
}

// FuzzPackets spends its time behind the file format.
func FuzzPackets(f *testing.F) {
	for _, c := range transportCases() {
		f.Add(c.packets[0], c.packets[len(c.packets)-1])
	}
	for _, pdu := range everyCarrier()[:6] {
		f.Add(gnb1.packet(chunk(whole, 1, pdu)), gnb6.packet(chunk(whole, 1, pdu)))
	}
	f.Fuzz(func(t *testing.T, first, second []byte) { checkInvariants(t, rawIP(t, first, second)) })
}

func checkInvariants(t *testing.T, file []byte) {
	got, frame := tryToRead(bytes.NewReader(file)), 1
	for _, m := range got.messages {
		if m.Frame < frame || m.Frame > got.stats.Frames || m.UE < 1 || m.Ciphered != (len(m.NAS) == 0) {
			t.Fatalf("after frame %d of %d: %+v", frame, got.stats.Frames, m)
		}
		frame = m.Frame
	}
	if got.stats.LooseFragments < 0 {
		t.Fatalf("%+v", got.stats)
	}
}

package capture_test

import (
	"bufio"
	"errors"
	"flag"
	"io"
	"runtime"
	"runtime/metrics"
	"testing"

	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/capture"
)

var megabytes = flag.Int("capture-mb", 48, "size of the capture in TestMemoryIsBounded")

// writeChurn writes a capture that fills every table: each frame has a new
// association, UE and TMSI, and a fragment that is never completed.
func writeChurn(w io.Writer, size int) error {
	buffer := bufio.NewWriter(w)
	file := pcapgo.NewWriter(buffer)
	err := file.WriteFileHeader(1<<16, layers.LinkTypeRaw)
	for i := uint32(1); size > 0 && err == nil; i++ {
		r := route{gnb1.from, gnb1.to, i}
		pdu := ngapPDU(15, ranID(i), ie(10, []byte{0x60}, u32(i)), ie(26, hex("001040"), u32(i)), nasPDU(data(1)))
		packet := r.packet(chunk(whole, 1, pdu), chunk(beginning, 2, make([]byte, 100)))
		if i%4 == 0 {
			packet = r.fragment(packet, 0, 160)
			copy(packet[12:], u32(i)) // the source address
		}
		size -= len(packet) + 16
		err = file.WritePacket(info(packet), packet)
	}
	return errors.Join(err, buffer.Flush())
}

func TestMemoryIsBounded(t *testing.T) {
	const mostLiveMB = 50 // the collector lets the heap grow to twice what is live
	input, output := io.Pipe()
	defer input.Close()
	go func() { output.CloseWithError(writeChurn(output, *megabytes<<20)) }()

	r, err := capture.NewReader(input)
	testenv.Must(t, err)
	runtime.GC()
	live, peak := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}, uint64(0)
	for n := 0; err == nil; n++ {
		if _, err = r.Next(); n%1000 == 0 {
			metrics.Read(live)
			peak = max(peak, live[0].Value.Uint64()>>20)
		}
	}
	t.Logf("at most %d MB live for %d frames", peak, r.Stats().Frames)
	if !errors.Is(err, io.EOF) || peak > mostLiveMB {
		t.Errorf("ended with %v, and held up to %d MB", err, peak)
	}
}

func BenchmarkReader(b *testing.B) {
	var packets [][]byte
	for tsn := range uint32(1000) {
		packets = append(packets, gnb1.packet(sack, chunk(whole, tsn, uplinkNAS(1, tsn%50, protect(data(30))))))
	}
	file := rawIP(b, packets...)
	b.SetBytes(int64(len(file)))
	b.ReportAllocs()
	for b.Loop() {
		read(b, file)
	}
}

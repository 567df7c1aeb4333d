package capture

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// MaxRecordSize bounds what is read from the file on the way to one frame, so
// that a damaged length cannot fill the memory.
const MaxRecordSize = 16 << 20

const (
	readBufferSize = 64 << 10
	gzipMagic      = "\x1f\x8b"
	pcapngMagic    = "\x0a\x0d\x0d\x0a"
)

// frame is valid until the next one is read.
type frame struct {
	data []byte
	time time.Time
	link layers.LinkType
}

// file hides the difference between pcap and pcapng.
type file struct {
	input   recordLimiter
	packets gopacket.ZeroCopyPacketDataSource
	link    layers.LinkType // of a pcap; pcapng has one per frame
}

func openFile(r io.Reader) (*file, error) {
	input, err := decompress(bufio.NewReaderSize(r, readBufferSize))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNotCapture, err)
	}
	magic, err := input.Peek(len(pcapngMagic))
	switch {
	case errors.Is(err, io.EOF):
		return nil, fmt.Errorf("%w: it has only %d octets", ErrNotCapture, len(magic))
	case err != nil:
		return nil, fmt.Errorf("reading the capture: %w", err)
	}
	f := &file{input: recordLimiter{input, MaxRecordSize}}
	switch string(magic) {
	case pcapngMagic:
		f.packets, err = pcapgo.NewNgReader(&f.input, pcapgo.NgReaderOptions{WantMixedLinkType: true, SkipUnknownVersion: true})
	case "\xa1\xb2\xc3\xd4", "\xd4\xc3\xb2\xa1", "\xa1\xb2\x3c\x4d", "\x4d\x3c\xb2\xa1": // µs and ns, in both byte orders
		err = f.openPcap()
	default:
		return nil, fmt.Errorf("%w: it starts with %q", ErrNotCapture, magic)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: its header is cut short or damaged: %w", ErrNotCapture, err)
	}
	return f, nil
}

func decompress(input *bufio.Reader) (*bufio.Reader, error) {
	// Whoever peeks next meets the error again.
	if magic, _ := input.Peek(len(gzipMagic)); string(magic) != gzipMagic {
		return input, nil
	}
	unzipped, err := gzip.NewReader(input)
	if err != nil {
		return nil, err
	}
	return bufio.NewReaderSize(unzipped, readBufferSize), nil
}

func (f *file) openPcap() error {
	pcap, err := pcapgo.NewReader(&f.input)
	if err == nil {
		f.packets, f.link = pcap, pcap.LinkType()
	}
	return err
}

// next returns io.EOF only where the file may end.
func (f *file) next() (frame, error) {
	f.input.left = MaxRecordSize
	data, info, err := f.packets.ZeroCopyReadPacketData()
	if errors.Is(err, io.EOF) && info.CaptureLength > 0 {
		err = io.ErrUnexpectedEOF // between a frame's header and its data
	}
	if err != nil {
		return frame{}, err
	}
	link := f.link
	if len(info.AncillaryData) > 0 {
		link, _ = info.AncillaryData[0].(layers.LinkType)
	}
	return frame{data, info.Timestamp, link}, nil
}

// recordLimiter is an io.LimitedReader whose limit is an error, not the end.
type recordLimiter struct {
	r    io.Reader
	left int
}

func (l *recordLimiter) Read(p []byte) (int, error) {
	if l.left == 0 {
		return 0, fmt.Errorf("a record is larger than %d MiB", MaxRecordSize>>20)
	}
	n, err := l.r.Read(p[:min(len(p), l.left)])
	l.left -= n
	return n, err
}

package capture

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/amf-router/amf-router/internal/platform/recent"
)

var (
	// ErrNotCapture is wrapped by the error for a file of another kind.
	ErrNotCapture = errors.New("not a pcap or pcapng capture")
	// ErrNoNGAP is wrapped by the error that ends a capture without any NGAP.
	ErrNoNGAP = errors.New("the capture has no NGAP")
)

// TruncatedError ends a capture that is cut short or damaged. It is a warning:
// all that came before it is sound.
type TruncatedError struct {
	Frames int   // how many could be read
	Err    error // io.ErrUnexpectedEOF if the file simply stops
}

func (e *TruncatedError) Error() string {
	if errors.Is(e.Err, io.ErrUnexpectedEOF) {
		return fmt.Sprintf("the capture is cut short after frame %d", e.Frames)
	}
	return fmt.Sprintf("the capture cannot be read beyond frame %d: %v", e.Frames, e.Err)
}

func (e *TruncatedError) Unwrap() error { return e.Err }

// Reader yields the NAS messages, or the NGAP PDUs, of a capture. It is not safe for concurrent use.
type Reader struct {
	file        *file
	ip          *ipLayer
	sctp        *sctpLayer
	connections *connectionTracker
	ues         ueTracker
	stats       Stats

	frame    frame
	pdus     []PDU // of that frame
	taken    int
	messages []Message // of the last PDU taken
	end      error
}

// NewReader reads the capture's header. To show progress, count the octets that
// are read from r.
func NewReader(r io.Reader) (*Reader, error) {
	f, err := openFile(r)
	if err != nil {
		return nil, err
	}
	reader := &Reader{file: f, connections: newConnectionTracker(), ues: ueTracker{byTMSI: recent.New[amfKey, UE](rememberedUEs)}}
	reader.ip = newIPLayer(&reader.stats)
	reader.sctp = newSCTPLayer(&reader.stats, reader.readNGAP)
	return reader, nil
}

// Next returns the next NAS message. After the last it returns, again and again,
// io.EOF; or a [*TruncatedError]; or an error that wraps [ErrNoNGAP].
func (r *Reader) Next() (Message, error) {
	for len(r.messages) == 0 {
		p, err := r.NextPDU()
		if err != nil {
			return Message{}, err
		}
		r.messages = r.ues.messagesOf(&p)
	}
	m := r.messages[0]
	if r.messages = r.messages[1:]; m.Ciphered {
		r.stats.Ciphered++
	}
	return m, nil
}

// NextPDU is [Reader.Next] for whole NGAP PDUs. A caller uses one or the other.
func (r *Reader) NextPDU() (PDU, error) {
	for r.taken == len(r.pdus) {
		if r.end != nil {
			return PDU{}, r.end
		}
		r.pdus, r.taken = r.pdus[:0], 0
		f, err := r.file.next()
		if err != nil {
			r.end = r.explainEnd(err)
			continue
		}
		r.frame = f
		r.stats.Frames++
		r.readFrame()
	}
	r.taken++
	return r.pdus[r.taken-1], nil
}

// Time returns that of the last frame read.
func (r *Reader) Time() time.Time { return r.frame.time }

// Stats returns the counts up to the last frame read.
func (r *Reader) Stats() Stats { return r.stats }

func (r *Reader) explainEnd(err error) error {
	remarks := r.stats.Warnings()
	if !errors.Is(err, io.EOF) {
		err = &TruncatedError{r.stats.Frames, err}
		remarks = append(remarks, err.Error())
	}
	if r.stats.NGAPMessages > 0 {
		return err
	}
	remarks = append(remarks, "capture between the gNB and the AMF, where NGAP runs on SCTP port 38412")
	return fmt.Errorf("%w (frames read: %d); %s", ErrNoNGAP, r.stats.Frames, strings.Join(remarks, "; "))
}

func (r *Reader) readFrame() {
	switch r.frame.link {
	case linkTypeNGAP:
		r.readNGAP(path{}, r.frame.data)
	case linkTypeExportedPDU:
		if route, pdu, ok := readExportedPDU(r.frame.data); ok {
			r.readNGAP(route, pdu)
		}
	default:
		if packet, ok := r.ip.findSCTP(r.frame); ok {
			r.sctp.read(packet)
		}
	}
}

func (r *Reader) readNGAP(route path, octets []byte) {
	p := PDU{Frame: r.stats.Frames, Time: r.frame.time, Octets: bytes.Clone(octets)}
	if sound := p.decode(); !sound {
		if r.stats.Malformed++; len(p.NASPDUs) == 0 {
			return
		}
	}
	r.stats.NGAPMessages++
	r.connections.orient(&p, route)
	r.connections.follow(&p)
	r.pdus = append(r.pdus, p)
}

package capture

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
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

// Reader yields the NAS messages of a capture. It is not safe for concurrent use.
type Reader struct {
	file  *file
	ip    *ipLayer
	sctp  *sctpLayer
	ues   *ueTracker
	stats Stats

	frame   frame
	pending []Message // of that frame
	end     error
}

// NewReader reads the capture's header. To show progress, count the octets that
// are read from r.
func NewReader(r io.Reader) (*Reader, error) {
	f, err := openFile(r)
	if err != nil {
		return nil, err
	}
	reader := &Reader{file: f, ues: newUETracker()}
	reader.ip = newIPLayer(&reader.stats)
	reader.sctp = newSCTPLayer(&reader.stats, reader.readNGAP)
	return reader, nil
}

// Next returns the next NAS message. After the last it returns, again and again,
// io.EOF; or a [*TruncatedError]; or an error that wraps [ErrNoNGAP].
func (r *Reader) Next() (Message, error) {
	for len(r.pending) == 0 {
		if r.end != nil {
			return Message{}, r.end
		}
		var err error
		if r.frame, err = r.file.next(); err != nil {
			r.end = r.explainEnd(err)
			continue
		}
		r.stats.Frames++
		r.readFrame()
	}
	m := r.pending[0]
	r.pending = r.pending[1:]
	return m, nil
}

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

func (r *Reader) readNGAP(route path, pdu []byte) {
	m, ok := decodeNGAP(pdu)
	if ok || len(m.nasPDUs) > 0 {
		r.stats.NGAPMessages++
	}
	if !ok {
		r.stats.Malformed++
	}
	if len(m.nasPDUs) == 0 && !m.isHandover() {
		return
	}
	if m.direction == Downlink {
		route = path{route.to, route.from}
	}
	ue := r.ues.find(route, &m)
	for _, nasPDU := range m.nasPDUs {
		plain, ciphered := unprotect(nasPDU)
		if ciphered {
			r.stats.Ciphered++
		}
		r.ues.learnTMSI(route, plain, ue)
		r.pending = append(r.pending, Message{
			Frame: r.stats.Frames, Time: r.frame.time, Direction: m.direction,
			UE: ue.number, RANUENGAPID: uint32(m.ids.RAN), AMFUENGAPID: uint64(m.ids.AMF),
			Access: ue.access, TAC: ue.tac, HasTAC: ue.hasTAC,
			NAS: bytes.Clone(plain), Ciphered: ciphered,
		})
	}
}

func unprotect(pdu []byte) (plain []byte, ciphered bool) {
	plain, err := nas.Unprotect(pdu)
	switch {
	case errors.Is(err, nas.ErrCiphered):
		return nil, true
	case err != nil:
		return pdu, false
	}
	return plain, false
}

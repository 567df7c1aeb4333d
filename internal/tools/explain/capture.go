package explain

import (
	"errors"
	"fmt"
	"io"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/capture"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// Source yields the NAS messages of a capture, as a [capture.Reader] does.
type Source interface {
	Next() (capture.Message, error)
	Stats() capture.Stats
}

// Walk goes through a capture and emits what it finds as it goes, so that
// memory does not grow with the capture. Its warnings say what could not be
// read; a capture that is cut short is one of them, and no error.
type Walk func(source Source, emit func(report.Item) error) (warnings []string, err error)

// DecodeCapture is the [Walk] that emits a [report.Message] for each message of
// NAS transport, in either direction.
func DecodeCapture(source Source, emit func(report.Item) error) (warnings []string, err error) {
	return eachMessage(source, func(m capture.Message, t nas.MessageType) error {
		if t != nas.TypeULNASTransport && t != nas.TypeDLNASTransport && t != nas.TypeControlPlaneServiceRequest && t != nas.TypeStatus {
			return nil
		}
		decoded, err := report.NewMessage(m.NAS)
		if err != nil {
			decoded = report.Message{Name: t.String(), Warnings: []string{err.Error()}}
		}
		decoded.Origin, decoded.Octets = origin(m), m.NAS
		return emit(decoded)
	})
}

func origin(m capture.Message) report.Origin { return report.Origin{Frame: m.Frame, UE: int(m.UE)} }

// eachMessage visits the 5GMM messages that can be read.
func eachMessage(source Source, visit func(capture.Message, nas.MessageType) error) (warnings []string, _ error) {
	var ciphered tally
	for {
		m, err := source.Next()
		if err != nil {
			warnings = append(ciphered.warn(cipheredRemark), source.Stats().Warnings()...)
			return ending(warnings, err)
		}
		if m.Ciphered {
			ciphered.add(m)
		} else if t, unreadable := nas.MessageTypeOf(m.NAS); unreadable == nil {
			if err := visit(m, t); err != nil {
				return nil, err
			}
		}
	}
}

const cipheredRemark = "ciphered NAS messages cannot be read; to see them, use `amf-router analyze --keys`, or let the AMF choose null ciphering (NEA0)"

// ending tells the errors that end a capture from those that spoil it.
func ending(warnings []string, err error) ([]string, error) {
	if cut, ok := errors.AsType[*capture.TruncatedError](err); ok && !errors.Is(err, capture.ErrNoNGAP) {
		return append(warnings, cut.Error()), nil
	}
	if errors.Is(err, io.EOF) {
		return warnings, nil
	}
	return warnings, err
}

// tally counts the messages that one warning is about.
type tally struct{ count, firstFrame int }

func (t *tally) add(m capture.Message) {
	if t.count++; t.count == 1 {
		t.firstFrame = m.Frame
	}
}

// warn returns the warning, unless it is about no message.
func (t tally) warn(remark string) []string {
	switch t.count {
	case 0:
		return nil
	case 1:
		return []string{fmt.Sprintf("frame %d: %s", t.firstFrame, remark)}
	}
	return []string{fmt.Sprintf("frame %d, and %d more messages: %s", t.firstFrame, t.count-1, remark)}
}

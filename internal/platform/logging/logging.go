// Package logging writes the log, and hides subscribers' identities in it.
package logging

import (
	"bytes"
	"io"
	"log"
	"regexp"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
)

// Options says how the log is written.
type Options struct {
	Level zap.AtomicLevel
	JSON  bool
	// MaskSUPI hides all but the last three characters of subscribers' identities.
	MaskSUPI bool
}

// New returns a logger that writes a line for each entry. Fields are
// escaped in both formats, so text from a UE or a peer belongs in a field.
func New(w io.Writer, o Options) *zap.Logger {
	format := zap.NewProductionEncoderConfig()
	format.TimeKey, format.EncodeTime, format.EncodeDuration = "time", zapcore.ISO8601TimeEncoder, zapcore.StringDurationEncoder
	encoder := zapcore.NewConsoleEncoder(format)
	if o.JSON {
		encoder = zapcore.NewJSONEncoder(format)
	}
	if o.MaskSUPI {
		w = maskingWriter{w}
	}
	return zap.New(zapcore.NewCore(encoder, zapcore.Lock(zapcore.AddSync(w)), o.Level))
}

// Sampled returns a logger for what comes in floods. It writes ten lines a
// second for each message and level.
func Sampled(log *zap.Logger) *zap.Logger {
	const firstEachSecond = 10
	return log.WithOptions(zap.WrapCore(func(core zapcore.Core) zapcore.Core {
		return zapcore.NewSamplerWithOptions(core, time.Second, firstEachSecond, 0)
	}))
}

// identity matches a SUPI, SUCI, PEI or GPSI (TS 29.571 5.3.2), up to a character
// that ends it in JSON, in a sentence or in a URL.
var identity = regexp.MustCompile(`(imsi|suci|nai|gci|gli|imei|imeisv|mac|eui|msisdn|extid)-[^\s"\\/,;]*([^\s"\\/,;:]{3})`)

// MaskIdentities hides the subscribers' identities in a text.
func MaskIdentities(text []byte) []byte { return identity.ReplaceAll(text, []byte("$1-***$2")) }

// maskingWriter works on finished lines, so that it also catches an identity
// inside a URL or a peer's error.
type maskingWriter struct{ io.Writer }

func (w maskingWriter) Write(line []byte) (int, error) {
	if _, err := w.Writer.Write(MaskIdentities(line)); err != nil {
		return 0, err
	}
	return len(line), nil
}

// Standard returns a logger for a library's errors, such as failed handshakes.
func Standard(to *zap.Logger, source string) *log.Logger {
	return log.New(fieldWriter{to, source}, "", 0)
}

// fieldWriter puts each line in a field, since it may hold a peer's text.
type fieldWriter struct {
	log    *zap.Logger
	source string
}

func (c fieldWriter) Write(line []byte) (int, error) {
	c.log.Warn(c.source, zap.ByteString("error", bytes.TrimSpace(line)))
	return len(line), nil
}

package telemetry

import (
	"io"
	"regexp"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
)

// LogOptions says how the log is written.
type LogOptions struct {
	Level zap.AtomicLevel
	JSON  bool
	// MaskSUPI hides all but the last three characters of subscribers' identities.
	MaskSUPI bool
}

// NewLogger returns a logger that writes a line for each entry. Fields are
// escaped in both formats, so text from a UE or a peer belongs in a field.
func NewLogger(w io.Writer, o LogOptions) *zap.Logger {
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

// identity matches a SUPI, PEI or GPSI (TS 29.571 5.3.2), up to a character
// that ends it in JSON, in a sentence or in a URL.
var identity = regexp.MustCompile(`(imsi|nai|gci|gli|imei|imeisv|mac|eui|msisdn|extid)-[^\s"\\/,;]*([^\s"\\/,;:]{3})`)

// maskIdentities hides the subscribers' identities in a text.
func maskIdentities(text []byte) []byte { return identity.ReplaceAll(text, []byte("$1-***$2")) }

// maskingWriter works on finished lines, so that it also catches an identity
// inside a URL or a peer's error.
type maskingWriter struct{ io.Writer }

func (w maskingWriter) Write(line []byte) (int, error) {
	if _, err := w.Writer.Write(maskIdentities(line)); err != nil {
		return 0, err
	}
	return len(line), nil
}

package analyze

import (
	"bytes"
	"io"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/capture"
)

func BenchmarkRead(b *testing.B) {
	s := newScript()
	for i := range 20000 {
		s.register(suci(i))
		s.accept(nas.TMSI(i))
		s.establish(slice1, "oai")
		s.answerSM(sessionAccept, 0)
	}
	b.SetBytes(int64(s.file.Len()))
	b.ReportAllocs()
	for b.Loop() {
		r := must(Read(must(capture.NewReader(bytes.NewReader(s.file.Bytes()))), Options{}))
		testenv.Must(b, r.JSON(io.Discard))
		r.Close()
	}
}

package sbi

import (
	"io"
	"net/http"
	"sync/atomic"
	"time"
)

// maxDiscarded bounds what is read of a body that the handler has left, in octets.
const maxDiscarded = 16 << 20

// discardUnread reads a request to its end before the answer ends, for at most
// limit requests at once and each for at most wait. Otherwise net/http follows
// the answer with RST_STREAM, as RFC 9113 8.1 allows, and libcurl 7.88, through
// which Open5GS calls, reports a stream error in place of the 401 or 413.
func discardUnread(next http.Handler, limit int, wait time.Duration) http.Handler {
	var discarding atomic.Int64
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body := r.Body
		next.ServeHTTP(w, r)
		if r.ProtoMajor != 2 || r.ContentLength > maxDiscarded {
			return
		}
		defer discarding.Add(-1)
		if discarding.Add(1) <= int64(limit) {
			defer time.AfterFunc(wait, func() { _ = body.Close() }).Stop()
			_, _ = io.CopyN(io.Discard, body, maxDiscarded+1) // the answer stands, however this ends
		}
	})
}

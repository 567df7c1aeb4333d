package sbi

import (
	"bytes"
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func unauthorized(w http.ResponseWriter, _ *http.Request) {
	WriteProblem(w, NewProblem(http.StatusUnauthorized, "", "no token"))
}

func statusOfPost(t *testing.T, url string, body io.Reader) int {
	t.Helper()
	resp, err := standardClient(t, true).Post(url, MediaJSON, body)
	testenv.Must(t, err)
	testenv.Must(t, resp.Body.Close())
	return resp.StatusCode
}

func TestARefusalWaitsForTheEndOfTheRequest(t *testing.T) {
	for want, handler := range map[int]http.HandlerFunc{http.StatusUnauthorized: unauthorized, http.StatusRequestEntityTooLarge: echoParsed} {
		m := newMockAt(t, "127.0.0.1:0", ServerOptions{ReadTimeout: 5 * testTimeout}, handler)
		body := bytes.NewReader(make([]byte, 4<<20)) // more than flow control lets through unread
		if got := statusOfPost(t, m.url, body); got != want || body.Len() > 0 {
			t.Errorf("got %d with %d octets unsent, want %d with none", got, body.Len(), want)
		}
	}
}

func TestARefusalDoesNotWaitForABodyWithoutEnd(t *testing.T) {
	stalled, stop := io.Pipe()
	defer stop.Close()
	for readTimeout, body := range map[time.Duration]io.Reader{time.Second: stalled, time.Hour: endless{}} {
		m := newMockAt(t, "127.0.0.1:0", ServerOptions{ReadTimeout: readTimeout}, unauthorized)
		if got := statusOfPost(t, m.url, body); got != http.StatusUnauthorized {
			t.Errorf("%T: got %d", body, got)
		}
	}
}
